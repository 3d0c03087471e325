#include "scp/module/pair.hpp"

namespace sccp::dsi {
namespace {

/// Its confirmation would go to a user at the other host.
bool starts_connection(const Inbound& message) {
    const std::uint8_t type = message.parameters.empty() ? 0 : message.parameters[0];
    return message.type == SCP_MSG_TX_REQ &&
           (type == SCPPT_N_CONNECT_REQ || type == SCPPT_REQUEST_TYPE_1 ||
            type == SCPPT_REQUEST_TYPE_2);
}

} // namespace

Pair::Pair(Outbox& outbox, std::unique_ptr<Node>& node) : line_(outbox, node) {
    if ((config::options.in(node->config) & SCPF_SMB) != 0) smb_.emplace(line_);
    node->engine.context().partner = this;
}

Status Pair::serve(const Served& entry, Inbound& message) {
    if (entry.effect == Effect::traffic) return carry(message, false);
    if (entry.effect == Effect::configures) return configure(entry, message);
    return entry.handler(*line_.node, message);
}

Status Pair::carry(Inbound& message, bool second_hand) {
    if (standby_ && standby_->holds_traffic() && held_octets_ < most_held) {
        held_.push_back({HeldMessage::of(message), second_hand});
        held_octets_ += sizeof(Held) + message.parameters.size();
        return Status::ok;
    }
    if (standby_ && standby_->passes_traffic() && !second_hand && !starts_connection(message) &&
        line_.hand_over(message))
        return Status::ok;
    first_hand_ = second_hand ? nullptr : &message;
    const Status status = served_as(message.type)->handler(*line_.node, message);
    first_hand_ = nullptr;
    return status;
}

Status Pair::configure(const Served& entry, Inbound& message) {
    if (follows_primary()) {
        line_.outbox.warn("a backup takes its configuration from the primary: change it there");
        return Status::bad_message;
    }
    const Status status = entry.handler(*line_.node, message);
    if (status != Status::ok) return status;
    digest_ = digest_after(digest_after(digest_, pack(RequestHead{message.type, message.id})),
                           message.parameters);
    if (message.type == SCPX_MSG_OPTIONS) review_options(false);
    if (standby_) standby_->configured(message);
    if (smb_) smb_->configuration_changed();
    return status;
}

void Pair::review_options(bool mirrored) {
    const StandbyOptions options = StandbyOptions::of(*line_.node);
    if (options.arbiter != Arbiter::none && standby_)
        return standby_->set_options(options, mirrored);
    if (standby_) standby_->end();
    standby_.reset();
    if (options.arbiter != Arbiter::none) standby_.emplace(line_, digest_, options);
}

std::optional<Status> Pair::take(Inbound& message) {
    const auto trace = [&](std::uint32_t bit) {
        if ((line_.outbox.reporting->input_mask & bit) != 0) line_.outbox.trace_current();
    };
    if (!smb_ && !standby_) return std::nullopt;
    switch (message.type) {
    case SCPX_MSG_HANDED_MSU:
    case SCPX_MSG_HANDED_REQ: {
        trace(SCPIEM_SMB_RX_BACKUP);
        ++line_.taken;
        const std::uint16_t type =
            message.type == SCPX_MSG_HANDED_MSU ? API_MSG_RX_IND : SCP_MSG_TX_REQ;
        Inbound original{type, message.id, ModuleId{message.status}, 0, false, message.parameters};
        return carry(original, true);
    }
    case SCP_MSG_SMB_IND:
    case SCP_MSG_SMB_SSR:
        if (standby_) return Status::ok;
        trace(SCPIEM_SMB_RX_STAT);
        return message.type == SCP_MSG_SMB_IND ? smb_->take_indication(message)
                                               : smb_->take_request(message);
    case SCP_MSG_SMB_HEARTBEAT: return standby_ ? Status::ok : smb_->take_heartbeat(message);
    // The partner may have been set up for standby a moment before this instance.
    case SCPX_MSG_BEACON: return standby_ ? standby_->take_beacon(message.parameters) : Status::ok;
    case SCPX_MSG_MIRROR:
        if (standby_) standby_->take_mirror(message.parameters);
        review_options(true);
        return Status::ok;
    case SCPX_MSG_STANDING:
        if (message.status > raw(Standing::ungoverned)) return Status::bad_parameter;
        if (standby_) standby_->take_standing(Standing{message.status});
        return Status::ok;
    default: return std::nullopt;
    }
}

bool Pair::answer_role(const Inbound& request, MutableBytes answer) {
    const std::uint8_t refusal = request.id == 0 ? 0
                                 : standby_
                                     ? standby_->switch_to(Role(request.id), request.status == 1)
                                     : SCPXRR_NO_STANDBY;
    role::refusal.set(answer, refusal);
    role::flags.set(answer, (smb_ || standby_ ? SCPXRF_PAIRED : 0U) |
                                (line_.online() ? SCPXRF_ONLINE : 0U));
    role::given.set(answer, line_.given);
    role::taken.set(answer, line_.taken);
    if (standby_) standby_->describe(answer);
    return refusal == 0;
}

void Pair::broadcast(const Broadcast& news) {
    if (standby_)
        standby_->feed.note(news);
    else if (smb_)
        smb_->broadcast(news);
}

bool Pair::hands_over(Handover why) {
    return first_hand_ != nullptr && !standby_ && smb_ && smb_->hands_over(why) &&
           line_.hand_over(*first_hand_);
}

void Pair::tick() {
    line_.tick();
    if (standby_) {
        standby_->feed.pump(true);
        standby_->tick();
    } else if (smb_) {
        smb_->tick();
    }
}

void Pair::settle() {
    if (!held_.empty() && !(standby_ && standby_->holds_traffic())) release_held();
    if (!standby_ || !standby_->feed.has_work()) return;
    const bool all = ++delay_ >= longest_delay || line_.outbox.port().is_idle();
    if (all) delay_ = 0;
    standby_->feed.pump(all);
}

void Pair::release_held() {
    Outbox& outbox = line_.outbox;
    for (Held& held : std::exchange(held_, {})) {
        outbox.handling(&held.copy.message());
        carry(held.copy.message(), held.second_hand);
        outbox.drain();
    }
    outbox.handling(nullptr);
    held_octets_ = 0;
}

} // namespace sccp::dsi
