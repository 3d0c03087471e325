// What every block of one engine shares.
#pragma once

#include "scp/engine/core/events.hpp"
#include "scp/engine/core/journal.hpp"
#include "scp/engine/core/options.hpp"
#include "scp/engine/core/partner_events.hpp"
#include "scp/engine/core/statistics.hpp"
#include "scp/gtt/numbering.hpp"

#include <algorithm>

namespace sccp {

struct NetworkProfile : NetworkSettings {
    /// More point codes that this node answers to.
    std::vector<PointCode> aliases{};
    Capability capability{};
    gtt::Numbering numbering{};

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

struct NetworkState : NetworkProfile {
    bool defined = false;
    Tick restart_ends = 0; ///< 0 unless its MTP is restarting
    TypeCounts counts{};
};

struct Context {
    Context(const Settings& given, Sink& out, Journal& lasting)
        : settings(given), sink(out), journal(lasting), networks{{{given}, true}} {}

    const Settings settings;
    Sink& sink;
    Journal& journal;
    std::vector<NetworkState> networks; ///< by id
    /// The network in whose terms each user's addresses are.
    std::array<NetworkId, 256> homes{};
    Timeouts timeouts;
    Statistics statistics;
    Tick now = 0;
    Role role = Role::standalone;
    PartnerSink* partner = nullptr;
    NodeOptions options;
    /// Set while the configuration is not complete, so that nothing is routed by a part of it.
    bool loading = false;

    [[nodiscard]] bool stands_by() const { return role == Role::backup; }

    /// The first, in place of one that is not defined.
    NetworkState& network(NetworkId id) {
        if (id == NetworkId::first) [[likely]]
            return networks.front();
        return networks[is_defined(id) ? raw(id) : 0];
    }
    NetworkState& network(PointCode pc) { return network(network_of(pc)); }
    NetworkState& home_of(ModuleId user) { return networks[raw(homes[raw(user)])]; }
    [[nodiscard]] bool is_defined(NetworkId id) const {
        return raw(id) < networks.size() && networks[raw(id)].defined;
    }
    [[gnu::always_inline]] bool is_own(PointCode pc) {
        const NetworkProfile& its = network(pc);
        return its.pc == pc || its.alias_of(pc) != Alias::none;
    }
    /// Whether ITU's congestion control is in force where this point is.
    bool restricts(PointCode pc) { return options.congestion_control && !network(pc).variant.ansi; }

    void routing_failed(const Failure& failure, const wire::Message& message) {
        ++statistics.failures[raw(failure.reason)];
        sink.routing_failed(failure, message);
    }
};

} // namespace sccp
