#include "scp/dsi/output/outbox.hpp"

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <utility>

namespace sccp::dsi {
namespace {

Losses since(Losses now, const Losses& then) {
    for (const auto& counter : loss_counters)
        now.*counter.value -= then.*counter.value;
    return now;
}

} // namespace

void Outbox::lose(std::uint64_t& count, const Envelope& envelope) {
    ++count;
    last_lost_ = envelope;
    unreported_ = true;
}

SendResult Outbox::send_now(const Envelope& envelope, Bytes parameters) {
    std::uint8_t* area = port_.prepare(envelope, parameters.size());
    if (area == nullptr) return SendResult::no_buffer;
    std::ranges::copy(parameters, area);
    return port_.send();
}

std::uint8_t* Outbox::copy_area(std::size_t length) {
    copy_.resize(length + 1); // so that data() is never null
    return copy_.data();
}

OutputResult Outbox::post_copy(const Envelope& envelope, Bytes parameters, bool traced,
                               Admission admission) {
    const auto result = backlog_.holds_any_for(envelope.to) ? SendResult::no_buffer
                                                            : send_now(envelope, parameters);
    if (result == SendResult::no_queue) {
        lose(losses_.not_sent, envelope);
        return OutputResult::no_queue;
    }
    if (result == SendResult::no_buffer && !port_.has_buffers_for(parameters.size())) {
        lose(losses_.no_buffer, envelope);
        return OutputResult::no_long_buffers;
    }
    if (result != SendResult::sent)
        std::ranges::copy(
            parameters,
            backlog_.push(envelope, parameters.size(), admission == Admission::owed).begin());
    if (traced) trace(std::nullopt, self_, envelope, parameters);
    return result == SendResult::sent ? OutputResult::sent : OutputResult::backlogged;
}

bool Outbox::post_if_room(const Envelope& envelope, Bytes parameters, bool traced) {
    if (backlog_.has_room(envelope.to, OutputClass::control))
        return !failure_reason(post_copy(envelope, parameters, traced, Admission::granted));
    count_shed(envelope.to);
    return false;
}

void Outbox::drain() {
    backlog_.drain([&](Backlog::Queue& queue) {
        const Backlog::Entry& first = queue.entries.front();
        const auto result = send_now(first.envelope, first.parameters);
        if (result == SendResult::failed && !std::exchange(queue.send_has_failed, true)) {
            std::array<char, 120> line{};
            std::snprintf(
                line.data(), line.size(),
                "GCT_send to module 0x%02x fails, so its messages wait: is it in system.txt?",
                raw(first.envelope.to));
            warn(line.data());
        }
        if (result == SendResult::no_buffer || result == SendResult::failed) return false;
        if (result == SendResult::no_queue) lose(losses_.not_sent, first.envelope);
        if (on_drained) on_drained(first);
        return true;
    });
}

bool Outbox::send_or_drop(const Envelope& envelope, Bytes parameters) {
    const auto result = send_now(envelope, parameters);
    if (result != SendResult::sent)
        lose(result == SendResult::no_buffer ? losses_.no_buffer : losses_.not_sent, envelope);
    return result == SendResult::sent;
}

void Outbox::count_shed(ModuleId module) {
    lose(losses_.shed, {module, current_ != nullptr ? current_->type : std::uint16_t{0}});
}

void Outbox::count_lost_at_restart(std::size_t count) {
    losses_.at_restart += count;
    if (count != 0)
        port_.say(std::to_string(count) +
                  " messages were waiting in memory when the task ended, and are lost");
}

void Outbox::confirm(std::uint8_t status, std::size_t length) {
    if (!port_.confirm(status, length))
        post_if_room(confirmation_of(*current_, status, port_.instance()),
                     current_->parameters.first(length));
}

/// Events must not take the buffers that traffic needs, however many there are and whether or not
/// anyone reads them.
bool Outbox::may_report_to(ModuleId module) {
    const std::optional<bool> behind = is_behind(module);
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
    if (send_or_drop(envelope, parameters) && (reporting->other_mask & SCPNPM_ERR_MAINT_MSG) != 0)
        trace(std::nullopt, self_, envelope, parameters);
    if (quote && current_ != nullptr && !reporting->selective_off[*quote]) trace_current(quote);
}

void Outbox::trace_current(std::optional<std::uint8_t> reason) {
    trace(reason, current_->source, {self_, current_->type, current_->id, current_->status},
          current_->parameters);
}

void Outbox::trace(std::optional<std::uint8_t> reason, ModuleId from, const Envelope& about,
                   Bytes parameters) {
    const std::uint16_t type = reason ? MGT_MSG_SEL_TRACE : MGT_MSG_TRACE_EV;
    const Envelope envelope{reporting->trace, type, 0, reason.value_or(0)};
    // A trace that the masks ask for is withheld only from a reader that is known to be behind.
    if (reason ? !may_report_to(envelope.to) : is_behind(envelope.to).value_or(false))
        return lose(losses_.held_back, envelope);

    const Bytes data = parameters.first(std::min(parameters.size(), trace::msg_data.size));
    std::array<std::uint8_t, trace::msg_data.end()> area{};
    trace::src.set(area, raw(from));
    trace::dest.set(area, raw(about.to));
    trace::id.set(area, about.id);
    trace::type.set(area, about.type);
    trace::status.set(area, about.status);
    trace::timestamp.set(area, now_ * (1000 / ticks_a_second));
    trace::ptr.set(area, 0);
    trace::len.set(area, data.size());
    std::ranges::copy(data, &area[trace::msg_data.offset]);
    send_or_drop(envelope, Bytes{area}.first(trace::msg_data.offset + data.size()));
}

void Outbox::warn(std::string_view text) {
    if (lines_left_ == 0) return;
    port_.say(text);
    if (--lines_left_ == 0) port_.say("no more lines this second");
}

void Outbox::tick() {
    if (++now_ % ticks_a_second == 0) lines_left_ = lines_a_second;
    credit_ = std::min(credit_ + credit_a_tick, max_credit);
}

void Outbox::send_loss_report() {
    const Losses recent = since(losses_, reported_);
    if (reporting && recent.no_buffer + recent.not_sent != 0 &&
        may_report_to(reporting->management)) {
        // With the pool still empty, the report waits for the next chance.
        if (send_now({reporting->management, MGT_MSG_EVENT_IND, 0, ERR_NO_SDLSIG}, {}) ==
            SendResult::no_buffer)
            return;
    }
    std::array<char, 320> line{};
    std::snprintf(line.data(), line.size(),
                  "lost messages: %" PRIu64 " for want of a buffer, %" PRIu64
                  " that GCT_send refused, %" PRIu64 " before the configuration, %" PRIu64
                  " reports and %" PRIu64
                  " shed for a module that is behind; the last was type 0x%04x for module 0x%02x",
                  recent.no_buffer, recent.not_sent, recent.unconfigured, recent.held_back,
                  recent.shed, last_lost_.type, raw(last_lost_.to));
    port_.say(line.data());
    reported_ = losses_;
    unreported_ = false;
    next_report_ = now_ + ticks_a_second;
}

Losses Outbox::fetch_losses(bool reset) {
    const Losses counts = since(losses_, cleared_);
    if (reset) cleared_ = losses_;
    return counts;
}

} // namespace sccp::dsi
