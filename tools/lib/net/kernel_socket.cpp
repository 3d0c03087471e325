// TCP, and the kernel's SCTP.
#include "tools/lib/net/socket.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <utility>

#include <netinet/in.h>
#include <netinet/sctp.h>
#include <netinet/tcp.h>
#include <unistd.h>

namespace tools {
namespace {

class KernelSocket final : public Socket {
public:
    KernelSocket(int descriptor, bool sctp) : descriptor_(descriptor), sctp_(sctp) {
        set(sctp ? IPPROTO_SCTP : IPPROTO_TCP, sctp ? SCTP_NODELAY : TCP_NODELAY, 1);
        set(SOL_SOCKET, SO_REUSEADDR, 1);
    }
    ~KernelSocket() override { close(descriptor_); }

    void set(int level, int option, const auto& value) {
        setsockopt(descriptor_, level, option, &value, sizeof value);
    }

    [[nodiscard]] int descriptor() const override { return descriptor_; }
    [[nodiscard]] bool is_sctp() const override { return sctp_; }

    void bind(const Endpoint& local) override {
        SocketAddress address = local.socket_address();
        has_port_ = local.port != 0;
        if ((std::exchange(bound_, true)
                 ? sctp_bindx(descriptor_, address.get(), 1, SCTP_BINDX_ADD_ADDR)
                 : ::bind(descriptor_, address.get(), address.size)) != 0)
            throw_errno(fmt::format("cannot use {} port {}", local.address.text(), local.port));
    }

    void listen() override {
        if (::listen(descriptor_, SOMAXCONN) != 0) throw_errno("cannot listen");
    }

    std::unique_ptr<Socket> accept(Endpoint& peer) override {
        SocketAddress address;
        const int accepted =
            accept4(descriptor_, address.get(), &address.size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (accepted < 0) return nullptr;
        peer = Endpoint::of(address.storage);
        return std::make_unique<KernelSocket>(accepted, sctp_);
    }

    void connect(const Endpoint& peer) override {
        // Without this, TIME_WAIT would keep a client's fixed port out of use for a minute.
        if (has_port_) set(SOL_SOCKET, SO_LINGER, linger{1, 0});
        SocketAddress address = peer.socket_address();
        if (::connect(descriptor_, address.get(), address.size) != 0 && errno != EINPROGRESS)
            throw_errno("cannot connect");
    }

    bool is_connected() override {
        int error = 0;
        socklen_t size = sizeof error;
        getsockopt(descriptor_, SOL_SOCKET, SO_ERROR, &error, &size);
        if ((errno = error) != 0) throw_errno("cannot connect");
        if (sctp_) {
            sctp_status status{};
            size = sizeof status;
            const bool known =
                getsockopt(descriptor_, IPPROTO_SCTP, SCTP_STATUS, &status, &size) == 0;
            streams_ = status.sstat_outstrms;
            return known && status.sstat_state >= SCTP_ESTABLISHED;
        }
        SocketAddress peer;
        return getpeername(descriptor_, peer.get(), &peer.size) == 0;
    }

    std::size_t read(sccp::MutableBytes into) override {
        return checked_size(recv(descriptor_, into.data(), into.size(), 0));
    }

    std::size_t write(sccp::Bytes octets, std::optional<std::uint8_t> sls) override {
        if (!sctp_)
            return checked_size(send(descriptor_, octets.data(), octets.size(), MSG_NOSIGNAL));
        return checked_size(sctp_sendmsg(descriptor_, octets.data(), octets.size(), nullptr, 0,
                                         htonl(m3ua_payload_id), 0, stream_for(sls), 0, 0));
    }

private:
    int descriptor_;
    bool sctp_;
    bool has_port_ = false;
};

int new_descriptor(int family, int protocol) {
    const int descriptor = socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
    if (descriptor < 0 &&
        (protocol != IPPROTO_SCTP || (errno != EPROTONOSUPPORT && errno != ESOCKTNOSUPPORT)))
        throw_errno("cannot open a socket");
    return descriptor;
}

} // namespace

std::unique_ptr<Socket> open_tcp_socket(int family) {
    return std::make_unique<KernelSocket>(new_descriptor(family, IPPROTO_TCP), false);
}

std::unique_ptr<Socket> open_kernel_sctp_socket(int family, std::uint32_t heartbeat) {
    const int descriptor = new_descriptor(family, IPPROTO_SCTP);
    if (descriptor < 0) return nullptr;
    auto opened = std::make_unique<KernelSocket>(descriptor, true);
    const sctp_paddrparams paths{.spp_hbinterval = heartbeat, .spp_flags = SPP_HB_ENABLE};
    opened->set(IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, paths);
    opened->set(IPPROTO_SCTP, SCTP_INITMSG, sctp_initmsg{stream_count, UINT8_MAX});
    return opened;
}

} // namespace tools
