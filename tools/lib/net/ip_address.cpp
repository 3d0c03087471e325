// IP addresses to and from text.
#include "tools/lib/net/ip_address.hpp"

#include "gct/base/values.hpp"

#include <arpa/inet.h>

namespace tools {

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

IpAddress parse_ip_address(const std::string& text) {
    const auto address = IpAddress::parse(text);
    if (!address) throw InputError(in_quotes(text) + " is not an IP address");
    return *address;
}

} // namespace tools
