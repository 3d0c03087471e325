// The links of a node that is one of a pair. They are active only as its SCCP's activation policy
// allows, and only while it goes on saying so. The network has the last word, and SCCP is told what
// that is.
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

    /// For ever, if the lease is 0. It is answered with the next report.
    void handle(ActivationPolicy activation_policy, std::chrono::milliseconds lease,
                sccp::ModuleId from);
    /// Has each link send the ASPAC or ASPIA that the policy calls for, and gives the AS state.
    AsState update_as_state(Links& links);
    /// Tells SCCP, if there is anything to tell and a buffer for it.
    void report(sccp::ModuleId self);

    bool enabled = false;

private:
    void send_requests(Links& links);

    ActivationPolicy activation_policy_ = ActivationPolicy::never;
    bool overriding_ = false;
    std::optional<Clock::time_point> lease_ends_;
    std::optional<sccp::ModuleId> sccp_;
    AsState as_state_ = AsState::down;
    std::optional<AsState> reported_;
};

} // namespace tools::sigtran
