#include "scp/engine/engine.hpp"

namespace sccp {
namespace {

/// An address must have what it says that it is routed on (T1.112.4 3.10.1, b6 and b7).
bool is_routable(const Address& called) {
    return called.route_on == RouteOn::ssn ? called.ssn.has_value() : called.title.present();
}

} // namespace

Engine::Engine(const Settings& settings, Sink& sink)
    : context_(settings, sink), resources_(settings.pc, settings.variant.pc_mask()),
      rules_(settings.translation), router_(context_, resources_, rules_), network_(context_),
      management_(context_, resources_, network_),
      connectionless_(context_, resources_, router_, network_, management_),
      connections_(context_, resources_, router_, network_, management_) {
    management_.set_listener(connections_);
}

void Engine::receive(Bytes msu) {
    const Settings& settings = context_.settings;
    const auto label = wire::decode_label(msu, settings.variant);
    if (!label ||
        (label->service() != wire::sccp_service && label->service() != (settings.sio & 0x0fU)))
        return context_.syntax_error();

    wire::Message message;
    const auto check = settings.check_class ? wire::ClassCheck::strict : wire::ClassCheck::lenient;
    const auto error = wire::decode(msu.subspan(wire::label_size(settings.variant)),
                                    settings.variant, message, check);
    // To a node that does not offer them, long messages are of an unknown type.
    if (error != wire::SyntaxError::none || wire::is_long(message.type))
        return context_.syntax_error();

    const bool connectionless = wire::is_unitdata(message.type) || wire::is_service(message.type);
    if ((connectionless || message.type == wire::MessageType::cr) && !is_routable(*message.called))
        return context_.syntax_error();
    if (connectionless)
        connectionless_.receive(message, *label);
    else
        connections_.receive(message, *label);
}

void Engine::tick() {
    ++context_.now;
    management_.tick();
    connectionless_.tick();
    connections_.tick();
}

Outcome Engine::remove(const ResourceName& name) {
    const Outcome outcome = resources_.remove(name);
    if (outcome == Outcome::done) management_.forget(name);
    return outcome;
}

} // namespace sccp
