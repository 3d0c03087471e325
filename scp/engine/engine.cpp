#include "scp/engine/engine.hpp"

namespace sccp {
namespace {

/// An address must have what it says that it is routed on (T1.112.4 3.10.1, b6 and b7).
bool is_routable(const Address& called) {
    return called.route_on == RouteOn::ssn ? called.ssn.has_value() : called.title.present();
}

} // namespace

Engine::Engine(const Settings& settings, Sink& sink, Journal& journal)
    : context_(settings, sink, journal), rules_(settings.translation),
      router_(context_, resources_, rules_), isni_router_(context_, resources_, router_),
      network_(context_), management_(context_, resources_, network_),
      connectionless_(context_, resources_, router_, isni_router_, network_, management_),
      connections_(context_, resources_, router_, network_, management_) {
    management_.set_listener(connections_);
}

void Engine::receive(Bytes msu, NetworkId from) {
    NetworkState& network = context_.network(from);
    const auto label = wire::decode_label(msu, network.variant);
    const Bytes octets = label ? msu.subspan(wire::label_size(network.variant)) : Bytes{};
    wire::Message message;
    const auto discard = [&](Reason reason) {
        context_.routing_failed({reason, label ? label->opc : PointCode{}}, message);
    };
    // Of a message that cannot be decoded, only the type is reported.
    const auto discard_undecoded = [&](Reason reason) {
        message = {.type = wire::MessageType(octets.empty() ? 0 : octets[0])};
        discard(reason);
    };
    if (!label ||
        (label->service() != wire::sccp_service && label->service() != (network.sio & 0x0fU)))
        return discard_undecoded(Reason::bad_label);

    const auto check =
        context_.settings.check_class ? wire::ClassCheck::strict : wire::ClassCheck::lenient;
    if (const auto error = wire::decode(octets, network.variant, message, check);
        error != wire::SyntaxError::none)
        return discard_undecoded(reason_for(error));
    Point* origin = resources_.point(label->opc);
    if (wire::is_long(message.type) &&
        Network::capability_of(origin, network).carries < MessageSupport::long_messages &&
        Network::capability_of(nullptr, network).carries < MessageSupport::long_messages)
        return discard(Reason::long_not_offered);
    const bool connectionless = wire::is_connectionless(message.type);
    if ((connectionless || message.type == wire::MessageType::cr) && !is_routable(*message.called))
        return discard(Reason::unroutable_address);

    ++network.counts[message.type].received;
    if (origin != nullptr) origin->traffic_counts.count_received(msu.size());
    if (wire::is_service(message.type) && message.cause == hop_counter_violation_in_1992 &&
        Network::capability_of(origin, network).edition == Edition::ansi_1992)
        message.cause = raw(wire::ReturnCause::hop_counter_violation);
    if (connectionless)
        connectionless_.receive(message, *label, octets);
    else
        connections_.receive(message, *label);
}

void Engine::tick() {
    ++context_.now;
    management_.tick();
    connectionless_.tick();
    connections_.tick();
}

void Engine::set_role(Role role) {
    if (role == context_.role) return;
    if (role == Role::backup) connections_.stand_by();
    const bool stood_by = context_.stands_by();
    if (stood_by && role == Role::standalone) {
        connections_.mark_all_stale();
        connections_.close_stale();
    }
    context_.role = role;
    resources_.each_local([&](const LocalSubsystem& subsystem) {
        if (subsystem.allowed) management_.tell_role(subsystem);
    });
    if (stood_by) connections_.take_over();
}

Outcome Engine::remove(const ResourceName& name) {
    const Outcome outcome = resources_.remove(name);
    if (outcome == Outcome::done) management_.forget(name);
    return outcome;
}

bool Engine::fit(PointSettings& settings) {
    const wire::Variant variant = context_.network(settings.pc).variant;
    settings.ignored_bits &= variant.pc_mask();
    return variant.holds(settings.pc) && !context_.is_own(settings.pc);
}

bool Engine::has_points(NetworkId id) {
    const auto first = resources_.first_from({point_in(id, 0), std::nullopt});
    return first && network_of(*first->pc) == id;
}

Outcome Engine::set_network(const NetworkProfile& profile) {
    const NetworkId id = profile.variant.network;
    const auto is_free = [&](PointCode pc) {
        return profile.variant.holds(pc) && resources_.point(pc) == nullptr;
    };
    if (!is_free(profile.pc) || !std::ranges::all_of(profile.aliases, is_free) ||
        profile.alias_of(profile.pc) != Alias::none)
        return Outcome::invalid;
    if (const NetworkProfile& old = context_.network(id);
        has_points(id) && (old.variant.pc_size != profile.variant.pc_size ||
                           old.variant.ansi != profile.variant.ansi || old.pc != profile.pc))
        return Outcome::in_use;
    if (raw(id) >= context_.networks.size()) context_.networks.resize(raw(id) + 1U);
    NetworkState& network = context_.networks[raw(id)];
    static_cast<NetworkProfile&>(network) = profile;
    network.defined = true;
    return Outcome::done;
}

Outcome Engine::remove_network(NetworkId id) {
    if (id == NetworkId::first || !context_.is_defined(id)) return Outcome::missing;
    if (has_points(id)) return Outcome::in_use;
    context_.networks[raw(id)] = {};
    std::ranges::replace(context_.homes, id, NetworkId::first);
    while (!context_.networks.back().defined)
        context_.networks.pop_back();
    return Outcome::done;
}

} // namespace sccp
