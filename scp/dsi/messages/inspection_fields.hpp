// The fields of the messages that look into a module. The module and the tools both use these.
#pragma once

#include "scp/dsi/messages/fields.hpp"

namespace sccp::dsi {

/// A four-octet parameter value.
inline constexpr Field long_value{0, 4, "value"};
inline constexpr Field capture_count{0, 2, "count"};

namespace item {
inline constexpr Field type{SCPXMO_R_ITEM_type, SCPXMS_R_ITEM_type, "type"};
inline constexpr Field id{SCPXMO_R_ITEM_id, SCPXMS_R_ITEM_id, "id"};
inline constexpr Field state{SCPXMO_R_ITEM_state, SCPXMS_R_ITEM_state, "state"};
inline constexpr Field cong_level{SCPXMO_R_ITEM_cong_level, SCPXMS_R_ITEM_cong_level, "cong_level"};

inline constexpr Field position{SCPXMO_R_ITEM_key, 8, "position"};
} // namespace item

/// In the answer to SCPX_MSG_R_COUNTS.
constexpr Field count_field(std::size_t index) {
    return {SCPXML_R_COUNTS + 8 * index, 8, "count"};
}

namespace explanation {
inline constexpr Field verdict{SCPXMO_EXPLAIN_verdict, SCPXMS_EXPLAIN_verdict, "verdict"};
inline constexpr Field reason{SCPXMO_EXPLAIN_reason, SCPXMS_EXPLAIN_reason, "reason"};
inline constexpr Field spc{SCPXMO_EXPLAIN_spc, SCPXMS_EXPLAIN_spc, "spc"};
inline constexpr Field ssn{SCPXMO_EXPLAIN_ssn, SCPXMS_EXPLAIN_ssn, "ssn"};
inline constexpr Field module_id{SCPXMO_EXPLAIN_module_id, SCPXMS_EXPLAIN_module_id, "module_id"};
} // namespace explanation

namespace r_backlog {
inline constexpr Field limit{SCPXMO_R_BACKLOG_limit, SCPXMS_R_BACKLOG_limit, "limit"};
inline constexpr Field owed_states{SCPXMO_R_BACKLOG_owed_states, SCPXMS_R_BACKLOG_owed_states,
                                   "owed_states"};
inline constexpr Field held{SCPXMO_R_BACKLOG_held, SCPXMS_R_BACKLOG_held, "held"};
inline constexpr Field loading{SCPXMO_R_BACKLOG_loading, SCPXMS_R_BACKLOG_loading, "loading"};
inline constexpr Field module_id{SCPXMO_R_BACKLOG_module_id, SCPXMS_R_BACKLOG_module_id,
                                 "module_id"};
inline constexpr Field messages{SCPXMO_R_BACKLOG_messages, SCPXMS_R_BACKLOG_messages, "messages"};
inline constexpr Field owed_ends{SCPXMO_R_BACKLOG_owed_ends, SCPXMS_R_BACKLOG_owed_ends,
                                 "owed_ends"};
inline constexpr std::uint32_t no_module = 256;
} // namespace r_backlog

namespace past_failure {
inline constexpr Field number{SCPXMO_R_FAILURE_number, SCPXMS_R_FAILURE_number, "number"};
inline constexpr Field latest{SCPXMO_R_FAILURE_latest, SCPXMS_R_FAILURE_latest, "latest"};
inline constexpr Field age{SCPXMO_R_FAILURE_age, SCPXMS_R_FAILURE_age, "age"};
inline constexpr Field reason{SCPXMO_R_FAILURE_reason, SCPXMS_R_FAILURE_reason, "reason"};
inline constexpr Field msg_type{SCPXMO_R_FAILURE_msg_type, SCPXMS_R_FAILURE_msg_type, "msg_type"};
inline constexpr Field spc{SCPXMO_R_FAILURE_spc, SCPXMS_R_FAILURE_spc, "spc"};
inline constexpr Field ssn{SCPXMO_R_FAILURE_ssn, SCPXMS_R_FAILURE_ssn, "ssn"};
} // namespace past_failure

} // namespace sccp::dsi
