// Which socket a link gets.
#pragma once

#include "tools/sigtran/session.hpp"
#include "tools/sockets/socket.hpp"

namespace tools::sigtran {

/// Bound to the link's local addresses. `bell` is an eventfd.
std::unique_ptr<Socket> open_socket(const Profile& profile, int bell);

/// On usrsctp.
std::unique_ptr<Socket> open_user_socket(const Profile& profile, int family, int bell);

} // namespace tools::sigtran
