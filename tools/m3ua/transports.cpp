// Opens and binds a link's socket. SCTP falls back on usrsctp if the kernel has none.
#include "tools/m3ua/transports.hpp"

namespace tools::sigtran {

std::unique_ptr<Socket> open_socket(const LinkProfile& profile, int wakeup_fd) {
    const LinkSettings& link = profile.link;
    const bool version6 = link.peer.front().version6;
    const int family = version6 ? AF_INET6 : AF_INET;
    std::unique_ptr<Socket> socket;
    if (link.transport == Transport::tcp) socket = open_tcp_socket(family);
    if (link.transport == Transport::sctp)
        socket = open_kernel_sctp_socket(family, link.sctp_heartbeat);
    if (!socket) socket = open_usrsctp_socket(profile, family, wakeup_fd);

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
