// The settings, networks, timers and options of one node. Only its engine changes them.
#pragma once

#include "scp/engine/core/connection_events.hpp"
#include "scp/engine/core/options.hpp"
#include "scp/gtt/numbering.hpp"

#include <algorithm>

namespace sccp {

/// One MTP network, as this node takes part in it.
struct NetworkProfile : NetworkSettings {
    /// More point codes that this node answers to.
    std::vector<PointCode> aliases{};
    Capability capability{};
    gtt::Numbering numbering{};
    bool defined = true; ///< false for a number that is not in use

    [[nodiscard]] Alias alias_of(PointCode own) const {
        return aliases.empty() ? Alias::none : find_alias(own);
    }
    [[nodiscard, gnu::noinline]] Alias find_alias(PointCode own) const {
        const auto found = std::ranges::find(aliases, own);
        return found != aliases.end() ? Alias(found - aliases.begin() + 1) : Alias::none;
    }
    [[nodiscard]] PointCode own(Alias alias) const {
        return alias != Alias::none && raw(alias) <= aliases.size() ? aliases[raw(alias) - 1U] : pc;
    }
};

class NodeConfiguration {
public:
    explicit NodeConfiguration(const Settings& settings)
        : settings_(settings), networks_{{settings}} {}

    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const Timeouts& timeouts() const { return timeouts_; }
    [[nodiscard]] const NodeOptions& options() const { return options_; }
    [[nodiscard]] const SubsystemOptions& options(Ssn ssn) const { return subsystems_[raw(ssn)]; }
    [[nodiscard]] const UserOptions& connection_options(Ssn ssn) const { return users_[raw(ssn)]; }
    [[nodiscard]] std::span<const UserOptions> connection_options() const { return users_; }

    /// By number, up to the highest that is defined.
    [[nodiscard]] std::span<const NetworkProfile> networks() const { return networks_; }
    /// Gives the first network in place of one that is not defined.
    [[nodiscard]] const NetworkProfile& network(NetworkId id) const {
        if (id == NetworkId::first) [[likely]]
            return networks_.front();
        return networks_[is_defined(id) ? raw(id) : 0];
    }
    [[nodiscard]] const NetworkProfile& network(PointCode pc) const {
        return network(network_of(pc));
    }
    /// The network whose address format and point codes the user's primitives have.
    [[nodiscard]] const NetworkProfile& home_of(ModuleId user) const {
        return networks_[raw(homes_[raw(user)])];
    }
    [[nodiscard]] bool is_defined(NetworkId id) const {
        return raw(id) < networks_.size() && networks_[raw(id)].defined;
    }
    [[nodiscard, gnu::always_inline]] bool is_own(PointCode pc) const {
        const NetworkProfile& profile = network(pc);
        return profile.pc == pc || profile.alias_of(pc) != Alias::none;
    }
    /// Whether ITU's congestion control (Q.714 2.6) is in force in the network of a point code.
    [[nodiscard]] bool has_congestion_control(PointCode pc) const {
        return options_.congestion_control && !network(pc).variant.ansi;
    }

private:
    friend class Engine;

    Settings settings_;
    std::vector<NetworkProfile> networks_;
    std::array<NetworkId, 256> homes_{};
    Timeouts timeouts_;
    NodeOptions options_;
    std::array<SubsystemOptions, 256> subsystems_{};
    std::array<UserOptions, 256> users_{};
};

} // namespace sccp
