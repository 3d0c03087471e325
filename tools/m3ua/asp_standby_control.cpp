#include "tools/m3ua/asp_standby_control.hpp"

#include "gct/client/mailbox.hpp"

#include <fmt/core.h>

namespace tools::sigtran {
namespace {

using Occupancy = Session::Occupancy;
using AspRequest = Session::AspRequest;

template <typename Test>
bool any_that_is_up(const AspStandbyControl::Links& links, Test test) {
    return std::ranges::any_of(links, [&](const auto& entry) {
        return entry.second.is_up() && test(*entry.second.session);
    });
}

bool carries_traffic(const Session& session) {
    return session.state == LinkState::active && session.asking != AspRequest::inactive;
}

bool any_stands_beside(const AspStandbyControl::Links& links, Occupancy occupancy) {
    return any_that_is_up(links, [&](const Session& session) {
        return session.state == LinkState::inactive && session.occupancy == occupancy;
    });
}

} // namespace

void AspStandbyControl::handle(ActivationPolicy activation_policy, std::chrono::milliseconds lease,
                               sccp::ModuleId from) {
    overriding_ =
        activation_policy == ActivationPolicy::at_once && activation_policy_ != activation_policy;
    activation_policy_ = activation_policy;
    lease_ends_ = lease.count() != 0 ? std::optional{Clock::now() + lease} : std::nullopt;
    sccp_ = lease_ends_ ? std::optional{from} : std::nullopt;
    reported_.reset();
}

/// A vacancy at one gateway is left alone while the partner is active at another.
void AspStandbyControl::ask(Links& links) {
    const bool serving = any_that_is_up(links, carries_traffic);
    const bool may_begin = serving || !any_stands_beside(links, Occupancy::occupied);
    for (auto& entry : links) {
        if (!entry.second.is_up()) continue;
        Session& session = *entry.second.session;
        const bool is_free = session.occupancy == Occupancy::vacant ||
                             (session.occupancy == Occupancy::untold &&
                              activation_policy_ >= ActivationPolicy::unless_occupied);
        if (activation_policy_ == ActivationPolicy::never) {
            if (carries_traffic(session) || session.asking == AspRequest::active)
                session.ask(AspRequest::inactive);
        } else if (!carries_traffic(session) &&
                   (overriding_ ||
                    (session.asking == AspRequest::nothing && may_begin && is_free))) {
            session.ask(AspRequest::active);
        }
    }
    overriding_ = false;
}

AspStandbyControl::AsState AspStandbyControl::review(Links& links) {
    if (!governs) return as_state_ = links.empty() ? AsState::down : AsState::ungoverned;
    if (lease_ends_ && Clock::now() > *lease_ends_) {
        if (as_state_ == AsState::active)
            fmt::print("m3ua: sccp is silent, so the links give up the traffic\n");
        activation_policy_ = ActivationPolicy::never;
        lease_ends_.reset();
    }
    ask(links);
    const auto any_asks = [&](AspRequest what) {
        return any_that_is_up(links,
                              [&](const Session& session) { return session.asking == what; });
    };
    // One link may be overridden by another of ours before that has had its answer.
    const bool active = any_that_is_up(links, carries_traffic) ||
                        (as_state_ == AsState::active && any_asks(AspRequest::active));
    return as_state_ = active                                          ? AsState::active
                       : any_asks(AspRequest::inactive)                ? AsState::leaving
                       : any_stands_beside(links, Occupancy::occupied) ? AsState::occupied
                       : any_stands_beside(links, Occupancy::vacant)   ? AsState::vacant
                       : any_that_is_up(links, [](const Session&) { return true; })
                           ? AsState::unsure
                           : AsState::down;
}

void AspStandbyControl::report(sccp::ModuleId self) {
    if (!sccp_ || reported_ == as_state_) return;
    gct::Message message = gct::Message::allocate(SCPX_MSG_STANDING, self, *sccp_, 0);
    if (!message) return;
    message->status = sccp::raw(as_state_);
    message.send();
    reported_ = as_state_;
}

} // namespace tools::sigtran
