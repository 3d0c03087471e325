// Which socket a link gets.
#pragma once

#include "tools/lib/net/socket.hpp"
#include "tools/lib/sigtran/session.hpp"

namespace tools::sigtran {

/// Bound to the link's local addresses. `wakeup_fd` is an eventfd.
std::unique_ptr<Socket> open_socket(const LinkProfile& profile, int wakeup_fd);

/// On usrsctp.
std::unique_ptr<Socket> open_usrsctp_socket(const LinkProfile& profile, int family, int wakeup_fd);

} // namespace tools::sigtran
