// One SCCP node. It takes an event and gives events to its sink, and has no I/O, clock, thread or
// global of its own.
#pragma once

#include "scp/engine/connection/connections.hpp"
#include "scp/engine/connectionless/connectionless.hpp"

namespace sccp {

class Engine {
public:
    Engine(const Settings& settings, Sink& sink, Journal& journal);
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;

    void request(const UnitdataRequest& request) { connectionless_.request(request); }
    Verdict request(const ConnectionRequest& request) { return connections_.request(request); }
    /// MTP-TRANSFER indication: a whole MSU, from the SIO on.
    void receive(Bytes msu, NetworkId from = NetworkId::first);
    void tick();
    /// The changes of state that wait for room in a backlog. Each tick sends those that it can.
    [[nodiscard]] std::size_t owed() const { return management_.owed() + connections_.owed(); }
    void send_owed() {
        management_.send_owed();
        connections_.send_owed();
    }
    /// A backup that comes to stand alone forgets its copies: the primary may still serve them.
    void set_role(Role role);

    template <typename ResourceSettings>
    Outcome add(ResourceSettings settings) {
        return fit(settings) ? resources_.add(settings, context_.now) : Outcome::invalid;
    }
    template <typename ResourceSettings>
    Outcome change(ResourceSettings settings) {
        const Outcome outcome = fit(settings) ? resources_.change(settings) : Outcome::missing;
        if constexpr (std::is_same_v<ResourceSettings, LocalSettings>)
            management_.watch_heartbeat(settings.ssn);
        return outcome;
    }
    Outcome remove(const ResourceName& name);

    /// Adds the network that its variant names, or changes it. One that has points keeps its
    /// variant and its point code.
    Outcome set_network(const NetworkProfile& profile);
    /// It must have no points.
    Outcome remove_network(NetworkId id);

    Context& context() { return context_; }
    Resources& resources() { return resources_; }
    gtt::Table& rules() { return rules_; }
    Router& router() { return router_; }
    IsniRouter& isni_router() { return isni_router_; }
    Management& management() { return management_; }
    Connectionless& connectionless() { return connectionless_; }
    Connections& connections() { return connections_; }

private:
    bool fit(PointSettings& settings);
    static bool fit(const auto& /*subsystem*/) { return true; }
    bool has_points(NetworkId id);

    Context context_;
    Resources resources_;
    gtt::Table rules_;
    Router router_;
    IsniRouter isni_router_;
    Network network_;
    Management management_;
    Connectionless connectionless_;
    Connections connections_;
};

} // namespace sccp
