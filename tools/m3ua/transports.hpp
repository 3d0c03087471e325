// Which socket a link gets.
#pragma once

#include "tools/lib/net/socket.hpp"
#include "tools/lib/sigtran/session.hpp"

namespace tools::sigtran {

/// Bound to the link's local addresses. `bell` is an eventfd.
std::unique_ptr<Socket> open_socket(const Profile& profile, int bell);

/// On usrsctp.
std::unique_ptr<Socket> open_user_socket(const Profile& profile, int family, int bell);

} // namespace tools::sigtran
