// The seam between a link and its transport. Nothing here blocks, and failures throw LinkError.
#pragma once

#include "tools/sigtran/session.hpp"

#include <sys/socket.h>

namespace tools::sigtran {

inline constexpr std::uint16_t stream_count = 17; ///< one for management, and one for each ITU SLS
inline constexpr std::uint32_t m3ua_payload_id = 3;

struct Endpoint {
    IpAddress address;
    std::uint16_t port = 0;

    static Endpoint of(const sockaddr_storage& given);
    /// Gives the size that it has written.
    socklen_t write(sockaddr_storage& into) const;
};

/// Throws LinkError with the text of errno.
[[noreturn]] void fail(const std::string& action);

/// A socket that listens, or one end of a connection.
class Socket {
public:
    virtual ~Socket() = default;

    /// For poll; or -1 if it rings the loop's bell instead.
    [[nodiscard]] virtual int descriptor() const = 0;
    /// Whether each write must be one whole frame.
    [[nodiscard]] virtual bool has_streams() const = 0;

    /// The first call binds, and later ones add addresses.
    virtual void bind(const Endpoint& local) = 0;
    virtual void listen() = 0;
    /// Null if nobody waits.
    virtual std::unique_ptr<Socket> accept(Endpoint& peer) = 0;
    virtual void connect(const Endpoint& peer) = 0;
    virtual bool is_connected() = 0;

    // These give 0 if they would have to wait.
    virtual std::size_t read(sccp::MutableBytes into) = 0;
    /// `sls` chooses the stream, and is absent for management.
    virtual std::size_t write(sccp::Bytes octets, std::optional<std::uint8_t> sls) = 0;

protected:
    static std::uint16_t stream_for(std::optional<std::uint8_t> sls, std::uint16_t streams) {
        return static_cast<std::uint16_t>(sls && streams > 1 ? 1 + *sls % (streams - 1) : 0);
    }
    /// The result of a read or a write, as those give it.
    static std::size_t progress(ssize_t result);
};

/// Bound to the link's local addresses. `bell` is an eventfd.
std::unique_ptr<Socket> open_socket(const Profile& profile, int bell);

// kernel_socket.cpp gives null if the kernel has no SCTP; user_socket.cpp is usrsctp.
std::unique_ptr<Socket> open_kernel_socket(const LinkSettings& link, int family);
std::unique_ptr<Socket> open_user_socket(const Profile& profile, int family, int bell);

} // namespace tools::sigtran
