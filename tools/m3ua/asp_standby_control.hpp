// Controls the links of a node in a standby pair. They are active only as SCCP's activation policy
// allows, and only while SCCP renews its lease. The network decides the AS state, which SCCP is
// told.
#pragma once

#include "scp/dsi/messages/role_fields.hpp"
#include "tools/m3ua/link.hpp"

#include <map>

namespace tools::sigtran {

class AspStandbyControl {
public:
    using Links = std::map<LinkId, SigtranLink>;
    using AsState = sccp::dsi::AsState;
    using ActivationPolicy = sccp::dsi::ActivationPolicy;

    /// Sets the policy for the lease, or for ever if that is 0. The next report is the reply.
    void handle(ActivationPolicy policy, std::chrono::milliseconds lease, sccp::ModuleId from);
    /// Has each link send the ASPAC or ASPIA that the policy calls for, and gives the AS state.
    AsState update_as_state(Links& links);
    /// Sends SCCP the AS state, unless SCCP knows it already or there is no buffer.
    void report(sccp::ModuleId self);

    bool enabled = false;

private:
    void send_requests(Links& links);

    ActivationPolicy policy_ = ActivationPolicy::never;
    bool overriding_ = false;
    std::optional<Clock::time_point> lease_ends_;
    std::optional<sccp::ModuleId> sccp_;
    AsState as_state_ = AsState::down;
    std::optional<AsState> reported_;
};

} // namespace tools::sigtran
