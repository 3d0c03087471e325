// Routing through the networks that a message names: ISNI and INS (T1.112.4 annexes D and G).
#pragma once

#include "scp/engine/routing/router.hpp"
#include "scp/wire/ansi_parameters.hpp"

#include <map>

namespace sccp {

/// A network as a message names it. A format other than SS7's is for INS alone.
struct NidKey {
    std::uint8_t format = wire::Ins::ss7_format;
    wire::Nid nid{};

    auto operator<=>(const NidKey&) const = default;
};

struct NidRoute {
    std::vector<PointCode> points; ///< the first that can be reached is used
    wire::Nid nid{};               ///< in SS7 format
};

class IsniRouter {
public:
    IsniRouter(Context& context, Resources& resources, Router& router)
        : context_(context), resources_(resources), router_(router) {}

    void set_route(NidKey key, const NidRoute& route) { routes_[key] = route; }
    Outcome remove_route(NidKey key) {
        return routes_.erase(key) != 0 ? Outcome::done : Outcome::missing;
    }

    /// Whether the message has an ISNI or INS parameter that this node acts on in `from`'s network.
    bool is_routed_by_nid(const wire::Message& message, PointCode from) {
        return !message.unrecognised.empty() && (has(message, wire::AnsiParameter::isni, from) ||
                                                 has(message, wire::AnsiParameter::ins, from));
    }
    /// For such a message that is routed on GT. The updated parameter is written to `optional`.
    Route route(wire::Message& message, const RoutingRequest& request, gtt::GtBuffer& buffer,
                wire::OptionalPart& optional);
    /// Gives a returned message the ISNI or INS that leads it back (T1.112.4 D.4.1 and G.4:
    /// return).
    void reverse_for_return(wire::Message& service, PointCode from, wire::OptionalPart& optional);

private:
    struct IsniContext;

    bool has(const wire::Message& message, wire::AnsiParameter name, PointCode from);
    Route by_gt(IsniContext& transit);
    Route by_isni(IsniContext& transit, wire::Isni& isni);
    Route by_ins(IsniContext& transit, wire::Ins& ins);
    Route by_constraint(IsniContext& transit, wire::Ins& ins);
    Route by_suggestion(IsniContext& transit, wire::Ins& ins);
    [[nodiscard]] const NidRoute* find(NidKey key) const;
    /// The route's first available signalling point, or null.
    SignallingPoint* first_open(const NidRoute* route);
    Route towards(IsniContext& transit, const SignallingPoint& sp);

    Context& context_;
    Resources& resources_;
    Router& router_;
    std::map<NidKey, NidRoute> routes_;
};

} // namespace sccp
