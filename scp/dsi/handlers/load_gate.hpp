// Keeps traffic from meeting a part of a configuration. While one is being loaded, traffic and
// changes of state wait here, and they are handled in their order once it is complete.
#pragma once

#include "scp/dsi/messages/port.hpp"
#include "scp/engine/core/journal.hpp"

#include <chrono>
#include <deque>
#include <vector>

namespace sccp::dsi {

/// A message that is handled later than it came.
struct HeldMessage {
    Inbound head;
    std::uint32_t instance = 0;
    std::vector<std::uint8_t> parameters;
    Journal::Slot journal_slot = Journal::Slot::none; ///< of an N-CONNECT request

    static HeldMessage of(const Inbound& message, std::uint32_t instance = 0) {
        return {message, instance, {message.parameters.begin(), message.parameters.end()}};
    }
    /// Valid for as long as this object stays in place.
    Inbound& message() {
        head.parameters = parameters;
        return head;
    }
};

class LoadGate {
public:
    using Time = std::chrono::steady_clock::time_point;

    /// A loader that does not mark its last request has finished once it has been this quiet.
    static constexpr std::chrono::milliseconds quiet_time{500};
    /// After this long without a request, traffic is refused instead of held.
    static constexpr std::chrono::seconds stall_time{10};

    /// A change of state cannot be refused, since nobody would send it again.
    enum class Content : std::uint8_t { traffic, state };
    /// Nothing for a message that never waits.
    static std::optional<Content> content_of(const Inbound& message);
    static bool is_marked(const Inbound& message);

    [[nodiscard]] bool is_closed() const { return closed_; }
    [[nodiscard]] std::size_t size() const { return traffic_.size() + states_.size(); }

    void close();
    void open() { closed_ = false; }
    /// For each request that changes the configuration.
    void note_request(const Inbound& request);
    /// Whether the message is an N-STATE request from the module that sent CONFIG, and overtakes no
    /// held one. That module may be waiting for the confirmation before it loads any more.
    [[nodiscard]] bool is_from_loader(const Inbound& message) const;
    void note_time(Time now);
    [[nodiscard]] bool has_ended_unmarked() const { return !marked_ && quiet_for_ >= quiet_time; }
    [[nodiscard]] bool has_stalled() const { return quiet_for_ >= stall_time; }

    void hold(Content content, HeldMessage message);
    /// The oldest message that must not be held any longer: it is beyond the limit, or the load has
    /// stalled, or the gate is open. Taking the oldest keeps each connection's messages in order.
    std::optional<HeldMessage> release(std::size_t limit);

private:
    using Queue = std::deque<std::pair<std::uint64_t, HeldMessage>>;

    Queue traffic_;
    Queue states_;
    std::uint64_t arrivals_ = 0;
    std::optional<Time> quiet_since_;
    Time::duration quiet_for_{};
    std::optional<ModuleId> loader_;
    bool marked_ = false;
    bool closed_ = false;
};

} // namespace sccp::dsi
