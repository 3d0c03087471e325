#include "scp/dsi/module.hpp"

#include "sccp/version.hpp"
#include "scp/dsi/names.hpp"
#include "scp/pair/pair.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

namespace sccp::dsi {
namespace {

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
    if (pair_) pair_->settle();
}

Status Module::dispatch(Inbound& message) {
    if (const Served* entry = served_as(message.type); entry != nullptr) {
        if (!node_) return Status::bad_message;
        node_->indications.pressed = outbox_.port().pressed;
        const Reporting& masks = *outbox_.reporting;
        if (((masks.input_mask & entry->input_trace) | (masks.other_mask & entry->other_trace)) !=
            0)
            outbox_.trace_current();
        return pair_ ? pair_->serve(*entry, message) : entry->handler(*node_, message);
    }
    return dispatch_other(message);
}

Status Module::dispatch_other(Inbound& message) {
    const bool traced = node_ && (outbox_.reporting->other_mask & SCPNPM_MGT_MSG) != 0;
    switch (message.type) {
    case TIM_MSG_TM_EXP:
        outbox_.tick();
        if (batch_ && ++batch_->idle_ticks > Batch::most_idle_ticks) batch_.reset();
        if (node_) node_->engine.tick();
        if (pair_) pair_->tick();
        return Status::ok;
    case SCP_MSG_CONFIG: return node_ ? refuse(message) : set_up(message);
    case SCPX_MSG_ROLE: return node_ ? answer_role(message) : Status::bad_message;
    case SCPX_MSG_STAGE: return stage(message);
    case SCPX_MSG_COMMIT: return commit(message);
    case SCP_MSG_RESET:
        if (traced) outbox_.trace_current();
        pair_.reset();
        node_.reset();
        std::ranges::fill(outbox_.port().lasting_memory(), 0);
        outbox_.reporting.reset();
        return Status::ok;
    case GEN_MSG_MOD_IDENT:
        if (traced) outbox_.trace_current();
        return identify(message.parameters);
    case TIM_MSG_KEEP_TIME & ~0x4000: return Status::ok;
    default: break;
    }
    if (pair_) node_->indications.pressed = outbox_.port().pressed;
    const auto status = pair_ ? pair_->take(message) : std::nullopt;
    return status ? *status : refuse(message);
}

Status Module::set_up(Inbound& message) {
    const Status status = configure(node_, outbox_, message);
    if (node_ && config::smb_id.in(node_->config) != 0)
        pair_ = std::make_unique<Pair>(outbox_, node_);
    return status;
}

Status Module::answer_role(Inbound& message) {
    if (message.id > SCPXRL_BACKUP) return Status::bad_id;
    if (message.parameters.size() < SCPXML_ROLE) return Status::bad_length;
    const MutableBytes area = message.parameters;
    std::ranges::fill(area, 0);
    role::refusal.set(area, message.id != 0 ? SCPXRR_NO_STANDBY : 0);
    const bool accepted = pair_ ? pair_->answer_role(message, area) : message.id == 0;
    role::role.set(area, raw(node_->engine.context().role));
    return accepted ? Status::ok : Status::bad_parameter;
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
