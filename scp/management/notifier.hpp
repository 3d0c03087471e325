// Status indications to local subsystems, in batches, so that the loss of a large point neither
// swamps a user nor empties the message pool (DSI manual 7.5).
#pragma once

#include "scp/core/context.hpp"
#include "scp/routing/resources.hpp"

#include <deque>

namespace sccp {

class Notifier {
public:
    /// To one subsystem, between two ticks.
    static constexpr std::size_t batch = 32;

    Notifier(Context& context, Resources& resources) : context_(context), resources_(resources) {}

    void notify(Ssn user, const StatusIndication& indication);
    void tick();
    /// An engine that has never been ticked may never be, so each event starts a batch instead.
    void begin_event() {
        if (context_.now == 0) tick();
    }
    void forget(Ssn user) { backlogs_.erase(user); }

private:
    struct Backlog {
        std::size_t sent = 0; ///< in this batch
        std::size_t thin_at = least_thinned;
        std::deque<StatusIndication> waiting;
    };
    static constexpr std::size_t least_thinned = 4096;

    void drain(Ssn user, Backlog& backlog);
    static void thin(Backlog& backlog);

    Context& context_;
    Resources& resources_;
    std::map<Ssn, Backlog> backlogs_;
};

} // namespace sccp
