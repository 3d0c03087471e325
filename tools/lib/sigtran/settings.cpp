// The names and the validation of m3ua's settings.
#include "tools/lib/sigtran/settings.hpp"

namespace tools::sigtran {

const char* name_of(Protocol protocol) {
    return protocol == Protocol::m3ua ? "M3UA" : "SCCPlite";
}

const char* name_of(Transport transport) {
    return transport == Transport::sctp ? "SCTP" : transport == Transport::udp ? "UDP" : "TCP";
}

const char* name_of(LinkState state) {
    switch (state) {
    case LinkState::connected: return "connected";
    case LinkState::inactive: return "inactive";
    case LinkState::active: return "active";
    case LinkState::down: break;
    }
    return "down";
}

bool NetworkSettings::valid() const {
    using enum sccp::wire::PointCodeSize;
    return number < network_count &&
           (variant.pc_size == bits14 || variant.pc_size == bits16 || variant.pc_size == bits24) &&
           variant.holds(own);
}

bool LinkSettings::valid() const {
    return network < network_count && protocol <= Protocol::sccplite &&
           transport <= Transport::tcp && mode <= TrafficMode::broadcast &&
           (protocol == Protocol::m3ua || transport == Transport::tcp) && !peer.empty() &&
           peer.size() <= max_addresses && local.size() <= max_addresses &&
           (server ? local_port : peer_port) != 0 && unit_name.size() <= max_unit_name_size;
}

} // namespace tools::sigtran
