// Status indications to local subsystems. They go in batches, so that the loss of a large node
// does not swamp a user (DSI manual 7.5), and they wait here while the user's backlog is full.
#pragma once

#include "scp/engine/core/context.hpp"
#include "scp/engine/routing/resources.hpp"

#include <deque>

namespace sccp {

/// Hears of the changes of state that bear on open connections.
class StatusListener {
public:
    /// `knows` is false if the user has not asked to leave, as when its heartbeat is late.
    virtual void user_left(Ssn ssn, bool knows) = 0;
    /// The signalling point has become inaccessible or accessible, or congestion has begun or
    /// ended.
    virtual void sp_changed(PointCode pc, InformReason condition) = 0;

protected:
    ~StatusListener() = default;
};

class Notifier {
public:
    using Kind = StatusIndication::Kind;

    Notifier(Context& context, Resources& resources) : context_(context), resources_(resources) {}

    /// Records a change of state in the journal, and tells the sink and the concerned local
    /// subsystems (T1.112.4 5.3.6: local broadcast).
    /// `value` is the level, or for a change of state the multiplicity.
    void broadcast(const Resource& resource, Kind kind, std::uint8_t value = 0,
                   Reporter reporter = Reporter::this_instance);
    /// Tells the partner, unless it was the partner that reported the change.
    void tell_partner(const Resource& resource, Broadcast::Kind kind, std::uint8_t value = 0,
                      Reporter reporter = Reporter::this_instance);
    /// After a restart of the task, broadcasts level 0 for each kind of level that the record says
    /// has been indicated. A level rises again with the next report of congestion or failure.
    void clear_levels(const Resource& resource, const StateRecord& record);

    void notify(Ssn user, const StatusIndication& indication);
    /// For an indication about the user itself, which does not wait for the next batch.
    void notify_at_once(Ssn user, const StatusIndication& indication);
    /// Starts a batch.
    void tick();
    /// An engine that has never been ticked may never be, so each event starts a batch instead.
    void begin_event() {
        if (context_.now() == 0) tick();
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
    static constexpr std::size_t batch = 32; ///< indications to one subsystem between two ticks
    static constexpr std::size_t min_coalesced = 4096;

    void drain(Ssn user, Queue& queue);

    Context& context_;
    Resources& resources_;
    std::map<Ssn, Queue> queues_;
};

} // namespace sccp
