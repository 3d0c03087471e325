// The choice of socket for a link: TCP, the kernel's SCTP or usrsctp.
#pragma once

#include "tools/lib/net/socket.hpp"
#include "tools/lib/sigtran/session.hpp"

namespace tools::sigtran {

/// Opens a socket that is bound to the link's local addresses. `wakeup_fd` is an eventfd.
std::unique_ptr<Socket> open_socket(const LinkProfile& profile, int wakeup_fd);

/// Opens an unbound usrsctp socket, which signals `wakeup_fd` when it needs attention.
std::unique_ptr<Socket> open_usrsctp_socket(const LinkProfile& profile, int family, int wakeup_fd);

} // namespace tools::sigtran
