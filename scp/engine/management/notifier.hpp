// Status indications to local subsystems. They go in batches, so that the loss of a large point
// does not swamp a user (DSI manual 7.5), and they wait here while the user's backlog is full.
#pragma once

#include "scp/engine/core/context.hpp"
#include "scp/engine/routing/resources.hpp"

#include <deque>

namespace sccp {

class Notifier {
public:
    /// To one subsystem, between two ticks.
    static constexpr std::size_t batch = 32;

    Notifier(Context& context, Resources& resources) : context_(context), resources_(resources) {}

    void notify(Ssn user, const StatusIndication& indication);
    /// For an indication about the user itself, which does not wait for the next batch.
    void notify_at_once(Ssn user, const StatusIndication& indication);
    /// Starts a batch.
    void tick();
    /// An engine that has never been ticked may never be, so each event starts a batch instead.
    void begin_event() {
        if (context_.now == 0) tick();
    }
    void forget(Ssn user) { queues_.erase(user); }
    [[nodiscard]] std::size_t owed() const;

private:
    struct Queue {
        std::size_t sent = 0; ///< in this batch
        std::size_t coalesce_at = min_coalesced;
        std::deque<StatusIndication> waiting;
        std::deque<StatusIndication> urgent;
    };
    static constexpr std::size_t min_coalesced = 4096;

    void drain(Ssn user, Queue& queue);

    Context& context_;
    Resources& resources_;
    std::map<Ssn, Queue> queues_;
};

} // namespace sccp
