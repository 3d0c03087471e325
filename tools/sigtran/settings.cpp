#include "tools/sigtran/settings.hpp"

#include <arpa/inet.h>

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

std::optional<IpAddress> IpAddress::parse(const std::string& text) {
    IpAddress address{text.find(':') != std::string::npos};
    if (inet_pton(address.version6 ? AF_INET6 : AF_INET, text.c_str(), address.octets.data()) != 1)
        return std::nullopt;
    return address;
}

std::string IpAddress::text() const {
    std::array<char, INET6_ADDRSTRLEN> buffer{};
    return inet_ntop(version6 ? AF_INET6 : AF_INET, octets.data(), buffer.data(), buffer.size());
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
           peer.size() <= most_addresses && local.size() <= most_addresses &&
           (server ? local_port : peer_port) != 0 && unit_name.size() <= longest_unit_name;
}

} // namespace tools::sigtran
