// The interface between a link and its transport. Nothing blocks, and failures throw LinkError.
#pragma once

#include "sccp/types.hpp"
#include "tools/lib/net/ip_address.hpp"

#include <boost/core/noncopyable.hpp>

#include <memory>

#include <sys/socket.h>

namespace tools {

inline constexpr std::uint16_t stream_count = 17; ///< one for management, and one for each ITU SLS
inline constexpr std::uint32_t m3ua_payload_id = 3;

/// An address as the socket calls take and return it.
struct SocketAddress {
    sockaddr_storage storage{};
    socklen_t size = sizeof storage;

    sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
};

struct Endpoint {
    IpAddress address;
    std::uint16_t port = 0;

    static Endpoint of(const sockaddr_storage& given);
    [[nodiscard]] SocketAddress socket_address() const;
    bool operator==(const Endpoint&) const = default;
};

/// Throws LinkError with the text of errno.
[[noreturn]] void throw_errno(const std::string& action);

/// One end of a connection.
class Stream : boost::noncopyable {
public:
    virtual ~Stream() = default;

    /// The descriptor to poll, or -1 if the stream signals the task's wake-up eventfd instead.
    [[nodiscard]] virtual int descriptor() const = 0;
    /// In SCTP each write must be one whole frame.
    [[nodiscard]] virtual bool is_sctp() const { return false; }
    virtual bool is_connected() = 0;
    /// While connecting: true to poll for writing, and false to poll for reading.
    [[nodiscard]] virtual bool connects_by_writing() const { return true; }

    // These return the number of octets moved, which is 0 if the call would block.
    virtual std::size_t read(sccp::MutableBytes into) = 0;
    /// In SCTP `sls` chooses the stream, and is absent for management.
    virtual std::size_t write(sccp::Bytes octets, std::optional<std::uint8_t> sls) = 0;

protected:
    /// Converts the result of recv or send to a size. Throws at an error or the end of the stream.
    static std::size_t checked_size(ssize_t result);
};

/// A stream that can also listen or connect.
class Socket : public Stream {
public:
    /// The first call binds, and later ones add addresses.
    virtual void bind(const Endpoint& local) = 0;
    virtual void listen() = 0;
    /// Returns null if no connection is waiting.
    virtual std::unique_ptr<Socket> accept(Endpoint& peer) = 0;
    virtual void connect(const Endpoint& peer) = 0;

protected:
    [[nodiscard]] std::uint16_t stream_for(std::optional<std::uint8_t> sls) const {
        return static_cast<std::uint16_t>(sls && streams_ > 1 ? 1 + *sls % (streams_ - 1) : 0);
    }

    bool bound_ = false;
    std::uint16_t streams_ = 1; ///< the outbound SCTP streams
};

std::unique_ptr<Socket> open_tcp_socket(int family);
/// Returns null if the kernel has no SCTP. `heartbeat` is in milliseconds, or 0 for the default.
std::unique_ptr<Socket> open_kernel_sctp_socket(int family, std::uint32_t heartbeat);

} // namespace tools
