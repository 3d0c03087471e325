#include "tools/m3ua/deputy.hpp"

#include "gct/client/mailbox.hpp"

#include <fmt/core.h>

namespace tools::sigtran {
namespace {

using Occupancy = Session::Occupancy;
using Asking = Session::Asking;

template <typename Test>
bool any_that_is_up(const Deputy::Links& links, Test test) {
    return std::ranges::any_of(links, [&](const auto& entry) {
        return entry.second.is_up() && test(*entry.second.session);
    });
}

bool carries_traffic(const Session& session) {
    return session.state == LinkState::active && session.asking != Asking::inactive;
}

bool any_stands_beside(const Deputy::Links& links, Occupancy occupancy) {
    return any_that_is_up(links, [&](const Session& session) {
        return session.state == LinkState::inactive && session.occupancy == occupancy;
    });
}

} // namespace

void Deputy::take(Wish wish, std::chrono::milliseconds lease, sccp::ModuleId from) {
    overriding_ = wish == Wish::at_once && wish_ != wish;
    wish_ = wish;
    lease_ends_ = lease.count() != 0 ? std::optional{Clock::now() + lease} : std::nullopt;
    sccp_ = lease_ends_ ? std::optional{from} : std::nullopt;
    reported_.reset();
}

/// A vacancy at one gateway is left alone while the partner is active at another.
void Deputy::ask(Links& links) {
    const bool serving = any_that_is_up(links, carries_traffic);
    const bool may_begin = serving || !any_stands_beside(links, Occupancy::occupied);
    for (auto& entry : links) {
        if (!entry.second.is_up()) continue;
        Session& session = *entry.second.session;
        const bool is_free =
            session.occupancy == Occupancy::vacant ||
            (session.occupancy == Occupancy::untold && wish_ >= Wish::unless_occupied);
        if (wish_ == Wish::never) {
            if (carries_traffic(session) || session.asking == Asking::active)
                session.ask(Asking::inactive);
        } else if (!carries_traffic(session) &&
                   (overriding_ || (session.asking == Asking::nothing && may_begin && is_free))) {
            session.ask(Asking::active);
        }
    }
    overriding_ = false;
}

Deputy::Standing Deputy::review(Links& links) {
    if (!governs) return standing_ = links.empty() ? Standing::down : Standing::ungoverned;
    if (lease_ends_ && Clock::now() > *lease_ends_) {
        if (standing_ == Standing::active)
            fmt::print("m3ua: sccp is silent, so the links give up the traffic\n");
        wish_ = Wish::never;
        lease_ends_.reset();
    }
    ask(links);
    const auto any_asks = [&](Asking what) {
        return any_that_is_up(links,
                              [&](const Session& session) { return session.asking == what; });
    };
    // One link may be overridden by another of ours before that has had its answer.
    const bool active = any_that_is_up(links, carries_traffic) ||
                        (standing_ == Standing::active && any_asks(Asking::active));
    return standing_ = active                                          ? Standing::active
                       : any_asks(Asking::inactive)                    ? Standing::leaving
                       : any_stands_beside(links, Occupancy::occupied) ? Standing::occupied
                       : any_stands_beside(links, Occupancy::vacant)   ? Standing::vacant
                       : any_that_is_up(links, [](const Session&) { return true; })
                           ? Standing::unsure
                           : Standing::down;
}

void Deputy::report(sccp::ModuleId self) {
    if (!sccp_ || reported_ == standing_) return;
    gct::Message message = gct::Message::allocate(SCPX_MSG_STANDING, self, *sccp_, 0);
    if (!message) return;
    message->status = sccp::raw(standing_);
    message.send();
    reported_ = standing_;
}

} // namespace tools::sigtran
