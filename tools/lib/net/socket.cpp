// Socket addresses and socket errors, for every transport.
#include "tools/lib/net/socket.hpp"

#include <cstring>

#include <netinet/in.h>

namespace tools {

Endpoint Endpoint::of(const sockaddr_storage& given) {
    Endpoint endpoint;
    if (given.ss_family == AF_INET) {
        const auto& four = reinterpret_cast<const sockaddr_in&>(given);
        std::memcpy(endpoint.address.octets.data(), &four.sin_addr, sizeof four.sin_addr);
        endpoint.port = ntohs(four.sin_port);
        return endpoint;
    }
    const auto& six = reinterpret_cast<const sockaddr_in6&>(given);
    const std::size_t skipped =
        IN6_IS_ADDR_V4MAPPED(&six.sin6_addr) ? sizeof(in6_addr) - sizeof(in_addr) : 0;
    endpoint.address.version6 = skipped == 0;
    std::memcpy(endpoint.address.octets.data(), six.sin6_addr.s6_addr + skipped,
                sizeof six.sin6_addr - skipped);
    endpoint.port = ntohs(six.sin6_port);
    return endpoint;
}

SocketAddress Endpoint::socket_address() const {
    const auto put = [](const auto& form) {
        SocketAddress result{.size = sizeof form};
        std::memcpy(&result.storage, &form, sizeof form);
        return result;
    };
    sockaddr_in four{AF_INET, htons(port)};
    sockaddr_in6 six{AF_INET6, htons(port)};
    std::memcpy(&four.sin_addr, address.octets.data(), sizeof four.sin_addr);
    std::memcpy(&six.sin6_addr, address.octets.data(), sizeof six.sin6_addr);
    return address.version6 ? put(six) : put(four);
}

void throw_errno(const std::string& action) {
    throw LinkError(action + ": " + std::strerror(errno));
}

std::size_t Stream::checked_size(ssize_t result) {
    if (result == 0) throw LinkError("the peer closed the connection");
    if (result < 0 && errno != EAGAIN && errno != EINTR) throw_errno("the connection broke");
    return result > 0 ? static_cast<std::size_t>(result) : 0;
}

} // namespace tools
