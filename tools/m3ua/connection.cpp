#include "tools/m3ua/connection.hpp"

#include <cstring>

#include <netinet/in.h>

namespace tools::sigtran {

Endpoint Endpoint::of(const sockaddr_storage& given) {
    Endpoint endpoint;
    if (given.ss_family == AF_INET) {
        const auto& four = reinterpret_cast<const sockaddr_in&>(given);
        std::memcpy(endpoint.address.octets.data(), &four.sin_addr, sizeof four.sin_addr);
        endpoint.port = ntohs(four.sin_port);
        return endpoint;
    }
    const auto& six = reinterpret_cast<const sockaddr_in6&>(given);
    const std::size_t skipped = IN6_IS_ADDR_V4MAPPED(&six.sin6_addr) ? 12 : 0;
    endpoint.address.version6 = skipped == 0;
    std::memcpy(endpoint.address.octets.data(), six.sin6_addr.s6_addr + skipped,
                sizeof six.sin6_addr - skipped);
    endpoint.port = ntohs(six.sin6_port);
    return endpoint;
}

socklen_t Endpoint::write(sockaddr_storage& into) const {
    const auto put = [&](const auto& form) {
        std::memcpy(&into, &form, sizeof form);
        return static_cast<socklen_t>(sizeof form);
    };
    sockaddr_in four{AF_INET, htons(port)};
    sockaddr_in6 six{AF_INET6, htons(port)};
    std::memcpy(&four.sin_addr, address.octets.data(), sizeof four.sin_addr);
    std::memcpy(&six.sin6_addr, address.octets.data(), sizeof six.sin6_addr);
    return address.version6 ? put(six) : put(four);
}

void fail(const std::string& action) {
    throw LinkError(action + ": " + std::strerror(errno));
}

std::size_t Socket::progress(ssize_t result) {
    if (result == 0) throw LinkError("the peer closed the connection");
    if (result < 0 && errno != EAGAIN && errno != EINTR) fail("the connection broke");
    return result > 0 ? static_cast<std::size_t>(result) : 0;
}

std::unique_ptr<Socket> open_socket(const Profile& profile, int bell) {
    const LinkSettings& link = profile.link;
    const bool version6 = link.peer.front().version6;
    const int family = version6 ? AF_INET6 : AF_INET;
    std::unique_ptr<Socket> socket =
        link.transport == Transport::udp ? nullptr : open_kernel_socket(link, family);
    if (!socket) socket = open_user_socket(profile, family, bell);

    std::vector<IpAddress> addresses = link.local;
    std::erase_if(addresses,
                  [&](const IpAddress& address) { return address.version6 != version6; });
    if (addresses.empty()) addresses.push_back({version6});
    if (link.transport == Transport::tcp) addresses.resize(1);
    for (const IpAddress& address : addresses)
        socket->bind({address, link.local_port});
    return socket;
}

} // namespace tools::sigtran
