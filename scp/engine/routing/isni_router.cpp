#include "scp/engine/routing/isni_router.hpp"

namespace sccp {
namespace {

using wire::AnsiParameter;
using wire::Nid;
using Routing = wire::NetworkList::Routing;

/// A position in a list of networks. A returned message goes through the list backwards.
struct Cursor {
    wire::NetworkList& list;
    bool backwards;

    [[nodiscard]] bool done() const { return list.counter == (backwards ? 0 : list.ids.size()); }
    [[nodiscard]] std::size_t place() const { return backwards ? list.counter - 1U : list.counter; }
    [[nodiscard]] Nid& next() const { return list.ids[place()]; }
    [[nodiscard]] bool is_at(PointCode pc) const { return !done() && wire::lies_in(pc, next()); }
    void advance() { backwards ? --list.counter : ++list.counter; }
};

} // namespace

struct IsniRouter::IsniContext {
    wire::Message& message;
    const RoutingRequest& request;
    gtt::GtBuffer& buffer;
    PointCode own;
    bool backwards;
};

bool IsniRouter::has(const wire::Message& message, AnsiParameter name, PointCode from) {
    return (name == AnsiParameter::isni ? context_.options().isni : context_.options().ins) &&
           context_.network(from).variant.ansi && wire::find_parameter(message, name);
}

Route IsniRouter::route(wire::Message& message, const RoutingRequest& request,
                        gtt::GtBuffer& buffer, wire::OptionalPart& optional) {
    if (context_.is_loading()) return failed_route(Reason::loading);
    if (request.arrived && !Router::count_hop(message.hops))
        return failed_route(Reason::hop_counter);
    const PointCode from = request.query.from;
    IsniContext transit{message, request, buffer, context_.network(from).pc,
                        wire::is_service(message.type)};
    const auto through = [&](AnsiParameter name, auto list, auto by, Reason invalid) {
        if (!list) return failed_route(invalid);
        const Route route = (this->*by)(transit, *list);
        return optional.set(message, name, list->value()) ? route : failed_route(Reason::too_long);
    };
    if (has(message, AnsiParameter::isni, from))
        return through(AnsiParameter::isni,
                       wire::Isni::read(*wire::find_parameter(message, AnsiParameter::isni)),
                       &IsniRouter::by_isni, Reason::invalid_isni);
    return through(AnsiParameter::ins,
                   wire::Ins::read(*wire::find_parameter(message, AnsiParameter::ins)),
                   &IsniRouter::by_ins, Reason::invalid_ins);
}

void IsniRouter::reverse_for_return(wire::Message& service, PointCode from,
                                    wire::OptionalPart& optional) {
    const auto value = [&](AnsiParameter name) {
        return has(service, name, from) ? *wire::find_parameter(service, name) : Bytes{};
    };
    auto isni = wire::Isni::read(value(AnsiParameter::isni));
    auto ins = wire::Ins::read(value(AnsiParameter::ins));
    service.unrecognised = {};
    // A return with an invalid type of routing would itself be discarded.
    if (isni && isni->routing > Routing::constrained) isni->routing = Routing::neither;
    if (isni) optional.set(service, AnsiParameter::isni, isni->value());
    if (!ins) return;
    ins->ids.resize(ins->counter);
    ins->routing = Routing::constrained;
    optional.set(service, AnsiParameter::ins, ins->value());
}

// T1.112.4 D.2.2, D.3.2 and D.4.2: ISNI routing, identification and message return
Route IsniRouter::by_isni(IsniContext& transit, wire::Isni& isni) {
    if (isni.routing > Routing::constrained) return failed_route(Reason::invalid_isni);
    Cursor cursor{isni, transit.backwards};
    const bool constrained = isni.routing == Routing::constrained;
    if (constrained && cursor.is_at(transit.own)) cursor.advance();
    if (constrained && cursor.is_at(transit.own) && !transit.backwards)
        return failed_route(Reason::isni_redundant);
    while (constrained && cursor.is_at(transit.own))
        cursor.advance();

    Route route;
    if (!constrained || cursor.done()) {
        route = by_gt(transit);
    } else {
        const SignallingPoint* sp = first_open(find({wire::Ins::ss7_format, cursor.next()}));
        route = sp != nullptr ? towards(transit, *sp) : failed_route(Reason::isni_routing);
    }

    if (route.failure || route.sp == nullptr || !isni.identify || transit.backwards ||
        (isni.counter != 0 && wire::lies_in(transit.own, isni.ids[isni.counter - 1U])))
        return route;
    if (isni.ids.size() == wire::NetworkList::max_ids) return failed_route(Reason::isni_full);
    isni.ids.insert(isni.ids.begin() + isni.counter++,
                    wire::whole_network(wire::nid_of(transit.own)));
    return route;
}

// T1.112.4 G.3.2.1: INS routing
Route IsniRouter::by_ins(IsniContext& transit, wire::Ins& ins) {
    switch (ins.routing) {
    case Routing::neither: return by_gt(transit);
    case Routing::constrained: return by_constraint(transit, ins);
    case Routing::suggested:
        return transit.backwards ? by_constraint(transit, ins) : by_suggestion(transit, ins);
    case Routing::reserved: break;
    }
    return failed_route(Reason::invalid_ins);
}

Route IsniRouter::by_constraint(IsniContext& transit, wire::Ins& ins) {
    Cursor cursor{ins, transit.backwards};
    const NidRoute* nid_route = nullptr;
    for (; !cursor.done(); cursor.advance()) {
        const std::uint8_t format = cursor.place() == 0 ? ins.format : wire::Ins::ss7_format;
        nid_route = find({format, cursor.next()});
        if (format != wire::Ins::ss7_format) {
            if (nid_route == nullptr) return failed_route(Reason::invalid_ins);
            cursor.next() = nid_route->nid;
            ins.format = wire::Ins::ss7_format;
        }
        if (!cursor.is_at(transit.own)) break;
    }
    if (cursor.done()) return by_gt(transit);

    const SignallingPoint* sp = first_open(nid_route);
    if (sp == nullptr) return failed_route(Reason::invalid_ins);
    const std::uint8_t counter = ins.counter;
    if (cursor.is_at(sp->settings.pc)) cursor.advance();
    const Route route = cursor.done() || sp->options.accepts_ins
                            ? towards(transit, *sp)
                            : failed_route(Reason::invalid_ins);
    if (route.failure) ins.counter = counter; // the message has not been there
    return route;
}

Route IsniRouter::by_suggestion(IsniContext& transit, wire::Ins& ins) {
    // The suggested network gets the GT as it came, so the translation is made on a copy.
    Address translated = *transit.message.called;
    const Route direct = router_.route_on_gt(translated, transit.request, transit.buffer);
    const auto go_direct = [&] {
        transit.message.called = translated;
        return direct;
    };
    if (direct.sp == nullptr || wire::lies_in(transit.own, wire::nid_of(direct.sp->settings.pc)))
        return go_direct();

    Cursor cursor{ins, false};
    while ((ins.counter != 0 || ins.format == wire::Ins::ss7_format) && cursor.is_at(transit.own))
        cursor.advance();
    if (cursor.done()) return go_direct();
    if (ins.counter != 0) return by_constraint(transit, ins);

    const NidRoute* nid_route = find({ins.format, cursor.next()});
    const SignallingPoint* sp = first_open(nid_route);
    if (sp == nullptr) { // T1.112.4 G.3.5.1: the suggested network is unreachable
        ins.routing = Routing::neither;
        return go_direct();
    }
    if (ins.format != wire::Ins::ss7_format) cursor.next() = nid_route->nid;
    ins.format = wire::Ins::ss7_format;
    const bool arrives = cursor.is_at(sp->settings.pc);
    if (!arrives && wire::lies_in(transit.own, wire::nid_of(sp->settings.pc))) {
        ins.routing = Routing::constrained; // or the message could come straight back
        if (!sp->options.accepts_ins) return failed_route(Reason::invalid_ins);
    }
    const Route route = towards(transit, *sp);
    if (arrives && !route.failure) cursor.advance();
    return route;
}

const NidRoute* IsniRouter::find(NidKey key) const {
    auto found = routes_.find(key);
    if (found == routes_.end() && key.format == wire::Ins::ss7_format)
        found = routes_.find({key.format, wire::whole_network(key.nid)});
    return found != routes_.end() ? &found->second : nullptr;
}

SignallingPoint* IsniRouter::first_open(const NidRoute* route) {
    if (route == nullptr) return nullptr;
    for (const PointCode pc : route->points)
        if (SignallingPoint* sp = resources_.signalling_point(pc);
            sp != nullptr && sp->is_available())
            return sp;
    return nullptr;
}

Route IsniRouter::by_gt(IsniContext& transit) {
    return router_.route_on_gt(*transit.message.called, transit.request, transit.buffer);
}

/// Screening rules apply to a message that is routed by its ISNI or INS too.
Route IsniRouter::towards(IsniContext& transit, const SignallingPoint& sp) {
    const Address& called = *transit.message.called;
    if (const auto refusal = router_.screen(called, transit.request)) return {.failure = refusal};
    return router_.to_remote(called, sp.settings.pc, transit.request);
}

} // namespace sccp
