#include "scp/engine/routing/steering.hpp"

namespace sccp {
namespace {

using wire::AnsiParameter;
using wire::Nid;
using Routing = wire::NetworkList::Routing;

Route barred_by(Reason reason) {
    return {nullptr, nullptr, Failure{reason}};
}

/// A return goes through the list backwards.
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

struct Steering::Passage {
    wire::Message& message;
    const Journey& journey;
    gtt::TitleBuffer& buffer;
    PointCode own;
    bool backwards;
};

bool Steering::has(const wire::Message& message, AnsiParameter name, PointCode from) {
    return (name == AnsiParameter::isni ? context_.options.isni : context_.options.ins) &&
           context_.network(from).variant.ansi && wire::find_parameter(message, name);
}

Route Steering::route(wire::Message& message, const Journey& journey, gtt::TitleBuffer& buffer,
                      wire::OptionalPart& optional) {
    if (context_.loading) return barred_by(Reason::loading);
    if (journey.arrived && !Router::count_hop(message.hops)) return barred_by(Reason::hop_counter);
    const PointCode from = journey.query.from;
    Passage passage{message, journey, buffer, context_.network(from).pc,
                    wire::is_service(message.type)};
    const auto through = [&](AnsiParameter name, auto list, auto by, Reason invalid) {
        if (!list) return barred_by(invalid);
        const Route route = (this->*by)(passage, *list);
        return optional.set(message, name, list->value()) ? route : barred_by(Reason::too_long);
    };
    if (has(message, AnsiParameter::isni, from))
        return through(AnsiParameter::isni,
                       wire::Isni::read(*wire::find_parameter(message, AnsiParameter::isni)),
                       &Steering::by_isni, Reason::invalid_isni);
    return through(AnsiParameter::ins,
                   wire::Ins::read(*wire::find_parameter(message, AnsiParameter::ins)),
                   &Steering::by_ins, Reason::invalid_ins);
}

void Steering::turn_back(wire::Message& service, PointCode from, wire::OptionalPart& optional) {
    const auto value = [&](AnsiParameter name) {
        return has(service, name, from) ? *wire::find_parameter(service, name) : Bytes{};
    };
    auto isni = wire::Isni::read(value(AnsiParameter::isni));
    auto ins = wire::Ins::read(value(AnsiParameter::ins));
    service.unrecognised = {};
    // A return that asked for the impossible would itself be discarded.
    if (isni && isni->routing > Routing::constrained) isni->routing = Routing::neither;
    if (isni) optional.set(service, AnsiParameter::isni, isni->value());
    if (!ins) return;
    ins->ids.resize(ins->counter);
    ins->routing = Routing::constrained;
    optional.set(service, AnsiParameter::ins, ins->value());
}

// D.2.2, D.3.2 and D.4.2
Route Steering::by_isni(Passage& passage, wire::Isni& isni) {
    if (isni.routing > Routing::constrained) return barred_by(Reason::invalid_isni);
    Cursor cursor{isni, passage.backwards};
    const bool constrained = isni.routing == Routing::constrained;
    if (constrained && cursor.is_at(passage.own)) cursor.advance();
    if (constrained && cursor.is_at(passage.own) && !passage.backwards)
        return barred_by(Reason::isni_redundant);
    while (constrained && cursor.is_at(passage.own))
        cursor.advance();

    Route route;
    if (!constrained || cursor.done()) {
        route = router_.by_title(*passage.message.called, passage.journey, passage.buffer);
    } else {
        const Point* point = first_open(find({wire::Ins::ss7_format, cursor.next()}));
        route = point != nullptr ? towards(passage, *point) : barred_by(Reason::isni_routing);
    }

    if (route.failure || route.point == nullptr || !isni.identify || passage.backwards ||
        (isni.counter != 0 && wire::lies_in(passage.own, isni.ids[isni.counter - 1U])))
        return route;
    if (isni.ids.size() == wire::NetworkList::most_ids) return barred_by(Reason::isni_full);
    isni.ids.insert(isni.ids.begin() + isni.counter++,
                    wire::whole_network(wire::nid_of(passage.own)));
    return route;
}

// G.3.2.1
Route Steering::by_ins(Passage& passage, wire::Ins& ins) {
    switch (ins.routing) {
    case Routing::neither:
        return router_.by_title(*passage.message.called, passage.journey, passage.buffer);
    case Routing::constrained: return by_constraint(passage, ins);
    case Routing::suggested:
        return passage.backwards ? by_constraint(passage, ins) : by_suggestion(passage, ins);
    case Routing::reserved: break;
    }
    return barred_by(Reason::invalid_ins);
}

Route Steering::by_constraint(Passage& passage, wire::Ins& ins) {
    Cursor cursor{ins, passage.backwards};
    const NidRoute* way = nullptr;
    for (; !cursor.done(); cursor.advance()) {
        const std::uint8_t format = cursor.place() == 0 ? ins.format : wire::Ins::ss7_format;
        way = find({format, cursor.next()});
        if (format != wire::Ins::ss7_format) {
            if (way == nullptr) return barred_by(Reason::invalid_ins);
            cursor.next() = way->nid;
            ins.format = wire::Ins::ss7_format;
        }
        if (!cursor.is_at(passage.own)) break;
    }
    if (cursor.done())
        return router_.by_title(*passage.message.called, passage.journey, passage.buffer);

    const Point* point = first_open(way);
    if (point == nullptr) return barred_by(Reason::invalid_ins);
    const std::uint8_t counter = ins.counter;
    if (cursor.is_at(point->settings.pc)) cursor.advance();
    const Route route = cursor.done() || point->options.takes_ins ? towards(passage, *point)
                                                                  : barred_by(Reason::invalid_ins);
    if (route.failure) ins.counter = counter; // the message has not been there
    return route;
}

Route Steering::by_suggestion(Passage& passage, wire::Ins& ins) {
    // The suggested network gets the title as it came, so the translation is made on a copy.
    Address translated = *passage.message.called;
    const Route direct = router_.by_title(translated, passage.journey, passage.buffer);
    const auto go_direct = [&] {
        passage.message.called = translated;
        return direct;
    };
    if (direct.point == nullptr ||
        wire::lies_in(passage.own, wire::nid_of(direct.point->settings.pc)))
        return go_direct();

    Cursor cursor{ins, false};
    while ((ins.counter != 0 || ins.format == wire::Ins::ss7_format) && cursor.is_at(passage.own))
        cursor.advance();
    if (cursor.done()) return go_direct();
    if (ins.counter != 0) return by_constraint(passage, ins);

    const NidRoute* way = find({ins.format, cursor.next()});
    const Point* point = first_open(way);
    if (point == nullptr) { // G.3.5.1
        ins.routing = Routing::neither;
        return go_direct();
    }
    if (ins.format != wire::Ins::ss7_format) cursor.next() = way->nid;
    ins.format = wire::Ins::ss7_format;
    const bool arrives = cursor.is_at(point->settings.pc);
    if (!arrives && wire::lies_in(passage.own, wire::nid_of(point->settings.pc))) {
        ins.routing = Routing::constrained; // or it could come straight back
        if (!point->options.takes_ins) return barred_by(Reason::invalid_ins);
    }
    const Route route = towards(passage, *point);
    if (arrives && !route.failure) cursor.advance();
    return route;
}

const NidRoute* Steering::find(NidKey key) const {
    auto found = routes.find(key);
    if (found == routes.end() && key.format == wire::Ins::ss7_format)
        found = routes.find({key.format, wire::whole_network(key.nid)});
    return found != routes.end() ? &found->second : nullptr;
}

Point* Steering::first_open(const NidRoute* route) {
    if (route == nullptr) return nullptr;
    for (const PointCode pc : route->points)
        if (Point* point = resources_.point(pc);
            point != nullptr && point->allowed && point->sccp == SccpStatus::available)
            return point;
    return nullptr;
}

/// Naming a network is no way round the rules that bar a sender.
Route Steering::towards(Passage& passage, const Point& point) {
    const Address& called = *passage.message.called;
    if (const auto barred = router_.screen(called, passage.journey))
        return {nullptr, nullptr, barred};
    return router_.to_remote(called, point.settings.pc, passage.journey);
}

} // namespace sccp
