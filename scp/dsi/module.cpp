#include "scp/dsi/module.hpp"

#include "sccp/version.hpp"
#include "scp/dsi/names.hpp"
#include "scp/dsi/node.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

namespace sccp::dsi {
namespace {

struct Served {
    std::uint16_t type;
    Handler* handler;
    std::uint32_t input_trace = 0;
    std::uint32_t other_trace = SCPNPM_MGT_MSG;
};

/// Searched in order, so traffic comes first.
constexpr std::array served{
    Served{SCP_MSG_TX_REQ, transmit_request, SCPIEM_USER_TX_REQ, 0},
    Served{API_MSG_RX_IND, transfer_indication, SCPIEM_MTP_RX_IND, 0},
    Served{SCP_MSG_SCMG_REQ, status_request, SCPIEM_USER_TX_REQ},
    Served{MTP_MSG_PAUSE, point_paused, SCPIEM_MTP_STAT_IND, 0},
    Served{MTP_MSG_RESUME, point_resumed, SCPIEM_MTP_STAT_IND, 0},
    Served{MTP_MSG_STATUS, point_status, SCPIEM_MTP_STAT_IND, 0},
    Served{SCP_MSG_CNF_SSR, add_resource},
    Served{SCP_MSG_END_SSR, remove_resource},
    Served{SCP_MSG_ADD_CONC, add_concern},
    Served{SCP_MSG_END_CONC, remove_concern},
    Served{SCP_MSG_CNF_TIM, set_timers},
    Served{SCP_MSG_TRACE_MASK, set_trace_masks},
    Served{SCP_MSG_S_SELTRACE_MASK, set_selective_traces},
    Served{SCP_MSG_GTT_ADD, add_rule},
    Served{SCP_MSG_GTT_MOD, modify_rule},
    Served{SCP_MSG_GTT_REM, remove_rule},
    Served{SCP_MSG_GTT_GET, get_rule},
    Served{SCP_MSG_GTT_TEST, test_rule},
    Served{SCP_MSG_R_GTT, read_rule},
    Served{SCP_MSG_R_GTT_MASK, read_rule_indices},
    Served{SCP_MSG_GLST_ADD, add_share_table},
    Served{SCP_MSG_GLST_MOD, modify_share_table},
    Served{SCP_MSG_GLST_REM, remove_share_table},
    Served{SCP_MSG_R_STATS, read_statistics},
    Served{SCP_MSG_R_SSR_STATS, read_resource_statistics},
    Served{SCP_MSG_R_GLST_STATS, read_share_statistics},
    Served{SCP_MSG_RESTART, restart},
    Served{SCPX_MSG_CNF_CO, set_user_options},
    Served{SCPX_MSG_PERM_ADD, add_permanent},
    Served{SCPX_MSG_PERM_REM, remove_permanent},
    Served{SCPX_MSG_R_CONN, audit_connection},
    Served{SCPX_MSG_R_LOSSES, read_losses},
    Served{SCPX_MSG_MOD_SSR, modify_resource},
    Served{SCPX_MSG_OPTIONS, set_options},
    Served{SCPX_MSG_MTP_RESTART, mtp_restart, SCPIEM_MTP_STAT_IND, 0},
    // Looking at a module is not traced: it would bury what is being looked for.
    Served{SCPX_MSG_R_ITEM, read_item, 0, 0},
    Served{SCPX_MSG_EXPLAIN, explain, 0, 0},
    Served{SCPX_MSG_R_FAILURE, read_failure, 0, 0},
    Served{SCPX_MSG_CAPTURE, capture, 0, 0},
    Served{SCPX_MSG_R_COUNTS, read_counts, 0, 0},
    Served{SCPX_MSG_R_ALARM, read_alarm, 0, 0},
};

Status identify(MutableBytes area) {
    if (area.size() < GENML_MOD_IDENT) return Status::bad_length;
    constexpr std::string_view text = "SCCP";
    std::ranges::fill(area, 0);
    ident::maj_rev.set(area, version_major);
    ident::min_rev.set(area, version_minor);
    std::ranges::copy(text, area.begin() + ident::text.offset);
    return Status::ok;
}

bool is_report(std::uint16_t type) {
    return type == SCP_MSG_ERROR_IND || type == SCP_MSG_MAINT_IND || type == MGT_MSG_EVENT_IND ||
           type == MGT_MSG_TRACE_EV || type == MGT_MSG_SEL_TRACE || type == SCPX_MSG_MSU_IND ||
           type == SCPX_MSG_ALARM_IND;
}

std::string describe_refusal(const Inbound& message, Status status, bool configured) {
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(),
                  "refused message type 0x%04x from module 0x%02x: ", message.type,
                  raw(message.source));
    return text.data() + std::string{status_name(raw(status))} +
           (configured ? "" : " (the module is not configured)");
}

} // namespace

Module::Module(Port& port, ModuleId self, bool verbose) : outbox_(port, self, verbose) {}
Module::~Module() = default;

void Module::handle(Inbound message) {
    outbox_.handling(&message);
    const Status status = dispatch(message);
    if (status != Status::ok)
        outbox_.explain([&] { return describe_refusal(message, status, node_ != nullptr); });
    if (message.wants_confirmation) outbox_.confirm(raw(status), message.parameters.size());
    outbox_.handling(nullptr);
}

Status Module::dispatch(Inbound& message) {
    const auto* entry = std::ranges::find(served, message.type, &Served::type);
    if (entry != served.end()) {
        if (!node_) return Status::bad_message;
        node_->indications.pressed = outbox_.port().pressed;
        const Reporting& masks = *outbox_.reporting;
        if (((masks.input_mask & entry->input_trace) | (masks.other_mask & entry->other_trace)) !=
            0)
            outbox_.trace_current();
        return entry->handler(*node_, message);
    }

    const bool traced = node_ && (outbox_.reporting->other_mask & SCPNPM_MGT_MSG) != 0;
    switch (message.type) {
    case TIM_MSG_TM_EXP:
        outbox_.tick();
        if (batch_ && ++batch_->idle_ticks > Batch::most_idle_ticks) batch_.reset();
        if (node_) node_->engine.tick();
        return Status::ok;
    case SCP_MSG_CONFIG: return node_ ? refuse(message) : configure(node_, outbox_, message);
    case SCPX_MSG_STAGE: return stage(message);
    case SCPX_MSG_COMMIT: return commit(message);
    case SCP_MSG_RESET:
        if (traced) outbox_.trace_current();
        node_.reset();
        std::ranges::fill(outbox_.port().lasting_memory(), 0);
        outbox_.reporting.reset();
        return Status::ok;
    case GEN_MSG_MOD_IDENT:
        if (traced) outbox_.trace_current();
        return identify(message.parameters);
    case TIM_MSG_KEEP_TIME & ~0x4000: return Status::ok;
    default: return refuse(message);
    }
}

Status Module::stage(const Inbound& message) {
    if (message.status == 1) {
        batch_ = Batch{message.source};
        return Status::ok;
    }
    const Bytes area = message.parameters;
    const auto type = staged_type.as<std::uint16_t>(area);
    if (!batch_ || batch_->owner != message.source) return Status::bad_id;
    if (area.size() < staged_type.end() || type == SCPX_MSG_STAGE || type == SCPX_MSG_COMMIT)
        return Status::bad_parameter;
    const std::size_t octets = batch_->octets + sizeof(Batch::Request) + area.size();
    if (octets > Batch::most_octets) return Status::no_resources;
    batch_->requests.push_back({type, message.id, {area.begin() + staged_type.size, area.end()}});
    batch_->octets = octets;
    batch_->idle_ticks = 0;
    return Status::ok;
}

Status Module::commit(Inbound& message) {
    if (!batch_ || batch_->owner != message.source) return Status::bad_id;
    committed_count.set(message.parameters, 0);
    Batch batch = *std::exchange(batch_, std::nullopt);
    std::size_t accepted = 0;
    for (Batch::Request& request : batch.requests) {
        Inbound inner{request.type, request.id, message.source, 0, false, request.parameters};
        if (const Status status = dispatch(inner); status != Status::ok) return status;
        committed_count.set(message.parameters, ++accepted);
    }
    return Status::ok;
}

Status Module::refuse(const Inbound& message) {
    // If reports have been directed back at this module, reporting them would never end.
    if (!node_ || is_report(message.type)) return Status::bad_message;
    if ((outbox_.reporting->other_mask & SCPNPM_UNK_MSG) != 0) outbox_.trace_current();
    outbox_.software_event(SCPSWE_BAD_MSG, message.type, SCPt_err_bad_msg);
    return Status::bad_message;
}

} // namespace sccp::dsi
