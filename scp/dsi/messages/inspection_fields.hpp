// The fields of the messages that read a module's configuration, counters and logs.
#pragma once

#include "scp/dsi/messages/fields.hpp"

namespace sccp::dsi {

/// A four-octet parameter value.
inline constexpr Field long_value{0, 4, "value"};
inline constexpr Field capture_count{0, 2, "count"};

namespace item {
DSI_FIELD(SCPXM, R_ITEM, type);
DSI_FIELD(SCPXM, R_ITEM, id);
DSI_FIELD(SCPXM, R_ITEM, state);
DSI_FIELD(SCPXM, R_ITEM, cong_level);

inline constexpr Field position{SCPXMO_R_ITEM_key, 8, "position"};
} // namespace item

/// One counter in the answer to SCPX_MSG_R_COUNTS.
constexpr Field count_field(std::size_t index) {
    return {SCPXML_R_COUNTS + 8 * index, 8, "count"};
}

namespace explanation {
DSI_FIELD(SCPXM, EXPLAIN, verdict);
DSI_FIELD(SCPXM, EXPLAIN, reason);
DSI_FIELD(SCPXM, EXPLAIN, spc);
DSI_FIELD(SCPXM, EXPLAIN, ssn);
DSI_FIELD(SCPXM, EXPLAIN, module_id);
} // namespace explanation

namespace r_backlog {
DSI_FIELD(SCPXM, R_BACKLOG, limit);
DSI_FIELD(SCPXM, R_BACKLOG, owed_states);
DSI_FIELD(SCPXM, R_BACKLOG, held);
DSI_FIELD(SCPXM, R_BACKLOG, loading);
DSI_FIELD(SCPXM, R_BACKLOG, module_id);
DSI_FIELD(SCPXM, R_BACKLOG, messages);
DSI_FIELD(SCPXM, R_BACKLOG, owed_ends);
inline constexpr std::uint32_t no_module = 256;
} // namespace r_backlog

namespace past_failure {
DSI_FIELD(SCPXM, R_FAILURE, number);
DSI_FIELD(SCPXM, R_FAILURE, latest);
DSI_FIELD(SCPXM, R_FAILURE, age);
DSI_FIELD(SCPXM, R_FAILURE, reason);
DSI_FIELD(SCPXM, R_FAILURE, msg_type);
DSI_FIELD(SCPXM, R_FAILURE, spc);
DSI_FIELD(SCPXM, R_FAILURE, ssn);
} // namespace past_failure

} // namespace sccp::dsi
