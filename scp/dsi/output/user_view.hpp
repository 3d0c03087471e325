// A user sees all addresses in the format of its home network, whichever network they come from.
#pragma once

#include "scp/engine/core/node_configuration.hpp"

#include <utility>

namespace sccp::dsi {

/// An address in the terms of a user's network.
class UserView {
public:
    /// If `given` is null, so is `address`.
    UserView(const Address* given, NetworkId from, ModuleId user,
             const NodeConfiguration& configuration)
        : address(given) {
        if (given != nullptr && configuration.networks().size() > 1)
            translate(configuration.network(from), configuration.home_of(user), configuration);
    }
    UserView(const UserView&) = delete;
    UserView& operator=(const UserView&) = delete;

    const Address* address;
    /// The address's own point code, if that is of a node in another network than the user's.
    std::optional<PointCode> foreign_pc;

private:
    [[gnu::noinline]] void translate(const NetworkProfile& from, const NetworkProfile& home,
                                     const NodeConfiguration& configuration) {
        Address& copy = copy_.emplace(*address);
        address = &copy;
        if (from.variant.ansi != home.variant.ansi) {
            gtt::convert_gt(copy.title, home.variant.ansi, home.numbering, gt_);
            copy.national = home.variant.ansi;
        }
        if (!copy.pc || home.variant.holds(*copy.pc)) return;
        if (configuration.is_own(*copy.pc)) {
            copy.pc = home.pc;
            return;
        }
        foreign_pc = std::exchange(copy.pc, std::nullopt);
        if (copy.title.present()) copy.route_on = RouteOn::title; // so that any user can answer
    }

    std::optional<Address> copy_;
    gtt::GtBuffer gt_;
};

} // namespace sccp::dsi
