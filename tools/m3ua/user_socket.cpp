// SCTP by usrsctp: on raw IP, or in UDP (RFC 6951). The library has its own threads, which here
// only wake the socket thread.
#include "tools/m3ua/transports.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <utility>

#include <sys/eventfd.h>
#include <unistd.h>
#include <usrsctp.h>

namespace tools::sigtran {
namespace {

int socket_thread_wakeup_fd = -1;

class UsrsctpSocket final : public Socket {
public:
    explicit UsrsctpSocket(struct socket* opened) : socket_(opened) {
        usrsctp_set_non_blocking(socket_, 1);
        set(IPPROTO_SCTP, SCTP_NODELAY, 1);
        set(SOL_SOCKET, SO_LINGER, linger{1, 0});
        usrsctp_set_upcall(
            socket_, [](struct socket*, void*, int) { eventfd_write(socket_thread_wakeup_fd, 1); },
            nullptr);
    }
    ~UsrsctpSocket() override { usrsctp_close(socket_); }

    void set(int level, int option, const auto& value) {
        usrsctp_setsockopt(socket_, level, option, &value, sizeof value);
    }

    [[nodiscard]] int descriptor() const override { return -1; }
    [[nodiscard]] bool is_sctp() const override { return true; }

    void bind(const Endpoint& local) override {
        SocketAddress address = local.socket_address();
        if ((std::exchange(bound_, true)
                 ? usrsctp_bindx(socket_, address.get(), 1, SCTP_BINDX_ADD_ADDR)
                 : usrsctp_bind(socket_, address.get(), address.size)) != 0)
            throw_errno(fmt::format(
                "cannot use {} port {}{}", local.address.text(), local.port,
                errno == EADDRNOTAVAIL ? " (usrsctp needs an address that an interface has)" : ""));
    }

    void listen() override {
        if (usrsctp_listen(socket_, SOMAXCONN) != 0) throw_errno("cannot listen");
    }

    std::unique_ptr<Socket> accept(Endpoint& peer) override {
        SocketAddress address;
        struct socket* accepted = usrsctp_accept(socket_, address.get(), &address.size);
        if (accepted == nullptr) return nullptr;
        peer = Endpoint::of(address.storage);
        return std::make_unique<UsrsctpSocket>(accepted);
    }

    void connect(const Endpoint& peer) override {
        SocketAddress address = peer.socket_address();
        if (usrsctp_connect(socket_, address.get(), address.size) != 0 && errno != EINPROGRESS)
            throw_errno("cannot connect");
    }

    bool is_connected() override {
        if ((usrsctp_get_events(socket_) & SCTP_EVENT_ERROR) != 0)
            throw LinkError("cannot connect: the peer refused");
        sctp_status status{};
        socklen_t size = sizeof status;
        const bool known =
            usrsctp_getsockopt(socket_, IPPROTO_SCTP, SCTP_STATUS, &status, &size) == 0;
        streams_ = status.sstat_outstrms;
        return known && status.sstat_state == SCTP_ESTABLISHED;
    }

    std::size_t read(sccp::MutableBytes into) override {
        sctp_rcvinfo info{};
        socklen_t size = sizeof info;
        unsigned type = 0;
        int flags = 0;
        return checked_size(usrsctp_recvv(socket_, into.data(), into.size(), nullptr, nullptr,
                                          &info, &size, &type, &flags));
    }

    std::size_t write(sccp::Bytes octets, std::optional<std::uint8_t> sls) override {
        sctp_sndinfo info{stream_for(sls), 0, htonl(m3ua_payload_id)};
        return checked_size(usrsctp_sendv(socket_, octets.data(), octets.size(), nullptr, 0, &info,
                                          sizeof info, SCTP_SENDV_SNDINFO, 0));
    }

private:
    struct socket* socket_;
};

/// Checks that a socket can be opened and bound, because usrsctp does not report that failure.
void try_socket(int type, int protocol, std::uint16_t port, const std::string& action) {
    const int descriptor = ::socket(AF_INET, type, protocol);
    SocketAddress address = Endpoint{{}, port}.socket_address();
    const int error =
        descriptor < 0 || ::bind(descriptor, address.get(), address.size) != 0 ? errno : 0;
    if (descriptor >= 0) close(descriptor);
    if ((errno = error) != 0) throw_errno(action);
}

void start_library(std::uint16_t udp_port, int wakeup_fd) {
    if (socket_thread_wakeup_fd >= 0) return;
    if (udp_port != 0)
        try_socket(SOCK_DGRAM, 0, udp_port, fmt::format("cannot use UDP port {}", udp_port));
    socket_thread_wakeup_fd = wakeup_fd;
    usrsctp_init(udp_port, nullptr, nullptr);
    // Every process with a raw socket sees every packet, and must not abort another's association.
    usrsctp_sysctl_set_sctp_blackhole(2);
    usrsctp_sysctl_set_sctp_no_csum_on_loopback(0);
    usrsctp_sysctl_set_sctp_auto_asconf(0);
}

} // namespace

std::unique_ptr<Socket> open_usrsctp_socket(const LinkProfile& profile, int family, int wakeup_fd) {
    const LinkSettings& link = profile.link;
    if (link.transport == Transport::sctp)
        try_socket(SOCK_RAW, IPPROTO_SCTP, 0,
                   "the kernel has no SCTP, and usrsctp on raw IP needs CAP_NET_RAW; load the sctp "
                   "module, or use TRANSPORT=UDP or TCP");
    start_library(profile.network.udp_port, wakeup_fd);
    struct socket* made =
        usrsctp_socket(family, SOCK_STREAM, IPPROTO_SCTP, nullptr, nullptr, 0, nullptr);
    if (made == nullptr) throw_errno("cannot open an SCTP socket");
    auto opened = std::make_unique<UsrsctpSocket>(made);
    opened->set(IPPROTO_SCTP, SCTP_INITMSG, sctp_initmsg{stream_count, UINT8_MAX});
    if (!link.server && link.local_port != 0) opened->set(IPPROTO_SCTP, SCTP_REUSE_PORT, 1);
    const sctp_paddrparams paths{.spp_hbinterval = link.sctp_heartbeat, .spp_flags = SPP_HB_ENABLE};
    if (link.sctp_heartbeat != 0) opened->set(IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, paths);
    if (link.transport == Transport::udp) {
        sctp_udpencaps tunnel{.sue_port = htons(link.peer_udp_port)};
        tunnel.sue_address.ss_family = static_cast<sa_family_t>(family);
        opened->set(IPPROTO_SCTP, SCTP_REMOTE_UDP_ENCAPS_PORT, tunnel);
    }
    return opened;
}

} // namespace tools::sigtran
