#include "scp/dsi/outbox.hpp"

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>

namespace sccp::dsi {
namespace {

Losses since(const Losses& now, const Losses& then) {
    return {now.no_buffer - then.no_buffer, now.not_sent - then.not_sent,
            now.held_back - then.held_back, now.shed - then.shed};
}

} // namespace

void Outbox::lose(std::uint64_t& count, const Envelope& envelope) {
    ++count;
    last_lost_ = envelope;
    unreported_ = true;
}

void Outbox::send_traced(const Envelope& envelope, Bytes parameters) {
    std::array<std::uint8_t, trace::msg_data.size> copy{};
    const std::size_t length = std::min(parameters.size(), copy.size());
    std::copy_n(parameters.begin(), length, copy.begin());
    if (!port_.send()) lose(losses_.not_sent, envelope);
    trace(std::nullopt, self_, envelope, {copy.data(), length});
}

bool Outbox::has_room(ModuleId module, std::uint8_t priority) {
    if (port_.has_room(module, priority)) return true;
    lose(losses_.shed, {module, current_->type});
    return false;
}

void Outbox::confirm(std::uint8_t status, std::size_t length) {
    if (!port_.confirm(status, length)) lose(losses_.not_sent, {current_->source, current_->type});
}

/// Events must not take the buffers that traffic needs, however many there are and whether or not
/// anyone reads them.
bool Outbox::may_report_to(ModuleId module) {
    const std::optional<bool> behind = port_.is_behind(module);
    if (behind) return !*behind;
    if (credit_ == 0) return false;
    --credit_;
    return true;
}

void Outbox::maintenance_event(std::uint8_t code, std::uint16_t id, Bytes parameters,
                               std::optional<std::uint8_t> quote) {
    if (reporting) event({reporting->maintenance, SCP_MSG_MAINT_IND, id, code}, parameters, quote);
}

void Outbox::software_event(std::uint8_t code, std::uint16_t id,
                            std::optional<std::uint8_t> quote) {
    if (reporting) event({reporting->management, SCP_MSG_ERROR_IND, id, code}, {}, quote);
}

void Outbox::event(const Envelope& envelope, Bytes parameters, std::optional<std::uint8_t> quote) {
    if (!may_report_to(envelope.to)) return lose(losses_.held_back, envelope);
    post(envelope, parameters.size(), (reporting->other_mask & SCPNPM_ERR_MAINT_MSG) != 0,
         [&](std::uint8_t* area) { std::ranges::copy(parameters, area); });
    if (quote && current_ != nullptr && !reporting->selective_off[*quote])
        trace(quote, current_->source, {self_, current_->type, current_->id, current_->status},
              current_->parameters);
}

void Outbox::trace_current() {
    trace(std::nullopt, current_->source, {self_, current_->type, current_->id, current_->status},
          current_->parameters);
}

void Outbox::trace(std::optional<std::uint8_t> reason, ModuleId from, const Envelope& about,
                   Bytes parameters) {
    const std::uint16_t type = reason ? MGT_MSG_SEL_TRACE : MGT_MSG_TRACE_EV;
    const Envelope envelope{reporting->trace, type, 0, reason.value_or(0)};
    // A trace that was asked for is not rationed blindly, only when its reader is seen to lag.
    if (reason ? !may_report_to(envelope.to) : port_.is_behind(envelope.to).value_or(false))
        return lose(losses_.held_back, envelope);

    const Bytes data = parameters.first(std::min(parameters.size(), trace::msg_data.size));
    const std::size_t length = trace::msg_data.offset + data.size();
    std::uint8_t* place = port_.prepare(envelope, length);
    if (place == nullptr) return lose(losses_.no_buffer, envelope);
    const MutableBytes area{place, length};
    trace::src.set(area, raw(from));
    trace::dest.set(area, raw(about.to));
    trace::id.set(area, about.id);
    trace::type.set(area, about.type);
    trace::status.set(area, about.status);
    trace::timestamp.set(area, now_ * (1000 / ticks_a_second));
    trace::ptr.set(area, 0);
    trace::len.set(area, data.size());
    std::ranges::copy(data, place + trace::msg_data.offset);
    if (!port_.send()) lose(losses_.not_sent, envelope);
}

void Outbox::warn(std::string_view text) {
    if (lines_left_ == 0) return;
    port_.say(text);
    if (--lines_left_ == 0) port_.say("no more lines this second");
}

void Outbox::tick() {
    if (++now_ % ticks_a_second == 0) lines_left_ = lines_a_second;
    credit_ = std::min(credit_ + credit_a_tick, most_credit);
}

void Outbox::send_loss_report() {
    const Losses recent = since(losses_, told_);
    if (reporting && recent.no_buffer + recent.not_sent != 0 &&
        may_report_to(reporting->management)) {
        // With the pool still empty, the report waits for the next chance.
        if (port_.prepare({reporting->management, MGT_MSG_EVENT_IND, 0, ERR_NO_SDLSIG}, 0) ==
            nullptr)
            return;
        port_.send();
    }
    std::array<char, 320> line{};
    std::snprintf(line.data(), line.size(),
                  "lost messages: %" PRIu64 " for want of a buffer, %" PRIu64
                  " that GCT_send refused, %" PRIu64 " reports and %" PRIu64
                  " shed for a module that is behind; the last was type 0x%04x for module 0x%02x",
                  recent.no_buffer, recent.not_sent, recent.held_back, recent.shed, last_lost_.type,
                  raw(last_lost_.to));
    port_.say(line.data());
    told_ = losses_;
    unreported_ = false;
    next_report_ = now_ + ticks_a_second;
}

Losses Outbox::take_losses(bool reset) {
    const Losses counts = since(losses_, cleared_);
    if (reset) cleared_ = losses_;
    return counts;
}

} // namespace sccp::dsi
