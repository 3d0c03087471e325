// The state of a pair, for the commands that show it.
#pragma once

#include "scp/dsi/messages/role_fields.hpp"
#include "tools/lib/config/control/channel.hpp"
#include "tools/sccpctl/report.hpp"

namespace tools::ctl {

/// The answer to SCPX_MSG_ROLE.
struct PairState {
    config::Octets area;

    /// A module whose release has no pairs is reported as standalone.
    static PairState of(config::Channel& module);

    [[nodiscard]] std::uint32_t role() const { return sccp::dsi::role::role.in(area); }
    [[nodiscard]] bool has(std::uint32_t flag) const {
        return (sccp::dsi::role::flags.in(area)&flag) != 0;
    }
    [[nodiscard]] Record record() const;
};

} // namespace tools::ctl
