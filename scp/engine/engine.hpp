// One SCCP node. It takes an event and gives events to its sink, and has no I/O, clock, thread or
// global of its own.
#pragma once

#include "scp/connection/connections.hpp"
#include "scp/connectionless/connectionless.hpp"

namespace sccp {

class Engine {
public:
    Engine(const Settings& settings, Sink& sink);
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;

    void request(const UnitdataRequest& request) { connectionless_.request(request); }
    Verdict request(const ConnectionRequest& request) { return connections_.request(request); }
    /// MTP-TRANSFER indication: a whole MSU, from the SIO on.
    void receive(Bytes msu);
    void tick();

    template <typename ResourceSettings>
    Outcome add(const ResourceSettings& settings) {
        return resources_.add(settings, context_.now);
    }
    Outcome remove(const ResourceName& name);

    Context& context() { return context_; }
    Resources& resources() { return resources_; }
    gtt::Table& rules() { return rules_; }
    Router& router() { return router_; }
    Management& management() { return management_; }
    Connectionless& connectionless() { return connectionless_; }
    Connections& connections() { return connections_; }

private:
    Context context_;
    Resources resources_;
    gtt::Table rules_;
    Router router_;
    Network network_;
    Management management_;
    Connectionless connectionless_;
    Connections connections_;
};

} // namespace sccp
