// Connection requests that travel inside a user's own messages, as ISUP's do (T1.112.1 2.1.1.3).
#include "scp/engine/connection/connections.hpp"

namespace sccp {

using wire::RefusalCause;

// T1.112.4 3.1.4.1: connection establishment at the originating node
void Connections::embedded_connect(const ConnectionRequest& request) {
    if (const Section* section = open_outgoing(request, mtp_.next_sls())) reply(*section, *section);
}

// T1.112.4 3.1.5.1 and 3.1.6.1: a connection request at a relay or at the destination. At the
// destination the user may leave the choice of id to us.
void Connections::embedded_incoming(const ConnectionRequest& request, bool id_is_usable) {
    const Caller caller{request.origin, request.remote_reference, request.quality};
    if (request.refuse) return refuse_caller(caller, RefusalCause::sccp_user_originated);

    const auto id = id_is_usable ? request.id : sections_.next_incoming_id();
    const auto [incoming, outgoing] =
        request.couple
            ? sections_.open_for_relay()
            : std::pair<Section*, Section*>{id ? sections_.open_for_user() : nullptr, nullptr};
    if (incoming == nullptr) {
        refuse_caller(caller, RefusalCause::quality_unavailable_now);
        if (id_is_usable) refuse_user(request, RefusalCause::quality_unavailable_now);
        return;
    }
    const auto [user, ssn] = owner_of(request);
    sections_.attach(*incoming, *id, user, ssn);
    if (outgoing == nullptr) {
        wire::Message message;
        const NetworkProfile& network = context_.network(caller.pc);
        message.called = Address{RouteOn::ssn, network.variant.ansi, ssn, network.pc, {}};
        message.calling = Address{RouteOn::ssn, network.variant.ansi, ssn, caller.pc, {}};
        return offer(*incoming, message, caller);
    }
    begin_incoming(*incoming, caller);
    begin_outgoing(*outgoing, caller.quality, mtp_.next_sls());
    reply(*incoming, *outgoing);
}

void Connections::reply(const Section& known_to_user, const Section& outgoing) {
    users_.indicate(known_to_user, {.kind = Kind::embedded_reply,
                                    .quality = quality_of(outgoing),
                                    .reference = outgoing.local});
}

} // namespace sccp
