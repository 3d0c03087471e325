// The links of a node that is one of a pair. They are active only as its SCCP wishes, and only
// while it goes on saying so. The network has the last word, and SCCP is told what that is.
#pragma once

#include "scp/dsi/messages/role_fields.hpp"
#include "tools/m3ua/link.hpp"

#include <map>

namespace tools::sigtran {

class Deputy {
public:
    using Links = std::map<LinkId, Link>;
    using Standing = sccp::dsi::Standing;
    using Wish = sccp::dsi::Wish;

    /// For ever, if the lease is 0. It is answered with the next report.
    void take(Wish wish, std::chrono::milliseconds lease, sccp::ModuleId from);
    /// Has each link ask for what is wished, and gives how they stand.
    Standing review(Links& links);
    /// Tells SCCP, if there is anything to tell and a buffer for it.
    void report(sccp::ModuleId self);

    bool governs = false;

private:
    void ask(Links& links);

    Wish wish_ = Wish::never;
    bool overriding_ = false;
    std::optional<Clock::time_point> lease_ends_;
    std::optional<sccp::ModuleId> sccp_;
    Standing standing_ = Standing::down;
    std::optional<Standing> reported_;
};

} // namespace tools::sigtran
