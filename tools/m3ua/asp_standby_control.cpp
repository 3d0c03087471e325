// When the links of a standby pair send ASPAC and ASPIA, and the AS state that results.
#include "tools/m3ua/asp_standby_control.hpp"

#include "gct/client/mailbox.hpp"

#include <fmt/core.h>

namespace tools::sigtran {
namespace {

using Occupancy = Session::Occupancy;
using AspRequest = Session::AspRequest;

bool any_session_up(const AspStandbyControl::Links& links, auto test) {
    return std::ranges::any_of(links, [&](const auto& entry) {
        return entry.second.is_up() && test(*entry.second.session);
    });
}

bool carries_traffic(const Session& session) {
    return session.state == LinkState::active && session.pending_request != AspRequest::inactive;
}

bool any_inactive_with(const AspStandbyControl::Links& links, Occupancy occupancy) {
    return any_session_up(links, [&](const Session& session) {
        return session.state == LinkState::inactive && session.occupancy == occupancy;
    });
}

} // namespace

void AspStandbyControl::handle(ActivationPolicy policy, std::chrono::milliseconds lease,
                               sccp::ModuleId from) {
    overriding_ = policy == ActivationPolicy::at_once && policy_ != policy;
    policy_ = policy;
    lease_ends_ = lease.count() != 0 ? std::optional{Clock::now() + lease} : std::nullopt;
    sccp_ = lease_ends_ ? std::optional{from} : std::nullopt;
    reported_.reset();
}

/// An AS that is vacant at one gateway is not claimed while the partner is active at another.
void AspStandbyControl::send_requests(Links& links) {
    const bool serving = any_session_up(links, carries_traffic);
    const bool may_begin = serving || !any_inactive_with(links, Occupancy::occupied);
    for (auto& entry : links) {
        if (!entry.second.is_up()) continue;
        Session& session = *entry.second.session;
        const bool is_free = session.occupancy == Occupancy::vacant ||
                             (session.occupancy == Occupancy::not_notified &&
                              policy_ >= ActivationPolicy::unless_occupied);
        if (policy_ == ActivationPolicy::never) {
            if (carries_traffic(session) || session.pending_request == AspRequest::active)
                session.send_request(AspRequest::inactive);
        } else if (!carries_traffic(session) &&
                   (overriding_ ||
                    (session.pending_request == AspRequest::nothing && may_begin && is_free))) {
            session.send_request(AspRequest::active);
        }
    }
    overriding_ = false;
}

AspStandbyControl::AsState AspStandbyControl::update_as_state(Links& links) {
    if (!enabled) return as_state_ = links.empty() ? AsState::down : AsState::ungoverned;
    if (lease_ends_ && Clock::now() > *lease_ends_) {
        if (as_state_ == AsState::active)
            fmt::print("m3ua: sccp is silent, so the links give up the traffic\n");
        policy_ = ActivationPolicy::never;
        lease_ends_.reset();
    }
    send_requests(links);
    const auto any_pending = [&](AspRequest what) {
        return any_session_up(
            links, [&](const Session& session) { return session.pending_request == what; });
    };
    // One of our links may override another before its own ASPAC Ack has arrived.
    const bool active = any_session_up(links, carries_traffic) ||
                        (as_state_ == AsState::active && any_pending(AspRequest::active));
    return as_state_ = active                                          ? AsState::active
                       : any_pending(AspRequest::inactive)             ? AsState::leaving
                       : any_inactive_with(links, Occupancy::occupied) ? AsState::occupied
                       : any_inactive_with(links, Occupancy::vacant)   ? AsState::vacant
                       : any_session_up(links, [](const Session&) { return true; })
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
