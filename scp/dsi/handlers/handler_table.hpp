// The messages that a configured module handles.
#pragma once

#include "scp/dsi/handlers/node.hpp"

namespace sccp::dsi {

/// How a pair treats a message: at this instance alone, as traffic to hand over, or as a change to
/// mirror.
enum class Effect : std::uint8_t { local, traffic, configures };

struct HandlerEntry {
    std::uint16_t type;
    Handler* handler;
    Effect effect = Effect::local;
    std::uint32_t input_trace = 0;
    std::uint32_t other_trace = SCPNPM_MGT_MSG;
};

/// Searched in order, so traffic comes first.
inline constexpr std::array handler_table = [] {
    using enum Effect;
    return std::array{
        HandlerEntry{SCP_MSG_TX_REQ, transmit_request, traffic, SCPIEM_USER_TX_REQ, 0},
        HandlerEntry{API_MSG_RX_IND, transfer_indication, traffic, SCPIEM_MTP_RX_IND, 0},
        HandlerEntry{SCP_MSG_SCMG_REQ, status_request, local, SCPIEM_USER_TX_REQ},
        HandlerEntry{MTP_MSG_PAUSE, mtp_pause, local, SCPIEM_MTP_STAT_IND, 0},
        HandlerEntry{MTP_MSG_RESUME, mtp_resume, local, SCPIEM_MTP_STAT_IND, 0},
        HandlerEntry{MTP_MSG_STATUS, mtp_status_indication, local, SCPIEM_MTP_STAT_IND, 0},
        HandlerEntry{SCP_MSG_CNF_SSR, add_resource, configures},
        HandlerEntry{SCP_MSG_END_SSR, remove_resource, configures},
        HandlerEntry{SCP_MSG_ADD_CONC, add_concern, configures},
        HandlerEntry{SCP_MSG_END_CONC, remove_concern, configures},
        HandlerEntry{SCP_MSG_CNF_TIM, set_timers, configures},
        HandlerEntry{SCP_MSG_TRACE_MASK, set_trace_masks},
        HandlerEntry{SCP_MSG_S_SELTRACE_MASK, set_selective_traces},
        HandlerEntry{SCP_MSG_GTT_ADD, add_rule, configures},
        HandlerEntry{SCP_MSG_GTT_MOD, modify_rule, configures},
        HandlerEntry{SCP_MSG_GTT_REM, remove_rule, configures},
        HandlerEntry{SCP_MSG_GTT_GET, get_rule},
        HandlerEntry{SCP_MSG_GTT_TEST, test_rule},
        HandlerEntry{SCP_MSG_R_GTT, read_rule},
        HandlerEntry{SCP_MSG_R_GTT_MASK, read_rule_indices},
        HandlerEntry{SCP_MSG_GLST_ADD, add_share_table, configures},
        HandlerEntry{SCP_MSG_GLST_MOD, modify_share_table, configures},
        HandlerEntry{SCP_MSG_GLST_REM, remove_share_table, configures},
        HandlerEntry{SCP_MSG_R_STATS, read_statistics},
        HandlerEntry{SCP_MSG_R_SSR_STATS, read_resource_statistics},
        HandlerEntry{SCP_MSG_R_GLST_STATS, read_share_statistics},
        HandlerEntry{SCP_MSG_RESTART, restart},
        HandlerEntry{SCPX_MSG_CNF_CO, set_user_options, configures},
        HandlerEntry{SCPX_MSG_PERM_ADD, add_permanent, configures},
        HandlerEntry{SCPX_MSG_PERM_REM, remove_permanent, configures},
        HandlerEntry{SCPX_MSG_R_CONN, audit_connection},
        HandlerEntry{SCPX_MSG_R_LOSSES, read_losses},
        HandlerEntry{SCPX_MSG_MOD_SSR, modify_resource, configures},
        HandlerEntry{SCPX_MSG_OPTIONS, set_options, configures},
        HandlerEntry{SCPX_MSG_MTP_RESTART, mtp_restart, local, SCPIEM_MTP_STAT_IND, 0},
        // Requests that inspect the module are not traced, as they would bury the other traces.
        HandlerEntry{SCPX_MSG_R_ITEM, read_item, local, 0, 0},
        HandlerEntry{SCPX_MSG_EXPLAIN, explain, local, 0, 0},
        HandlerEntry{SCPX_MSG_R_FAILURE, read_failure, local, 0, 0},
        HandlerEntry{SCPX_MSG_CAPTURE, capture, local, 0, 0},
        HandlerEntry{SCPX_MSG_R_COUNTS, read_counts, local, 0, 0},
        HandlerEntry{SCPX_MSG_R_ALARM, read_alarm, local, 0, 0},
    };
}();

/// Null for any other type.
inline const HandlerEntry* handler_for(std::uint16_t type) {
    const auto* entry = std::ranges::find(handler_table, type, &HandlerEntry::type);
    return entry != handler_table.end() ? entry : nullptr;
}

} // namespace sccp::dsi
