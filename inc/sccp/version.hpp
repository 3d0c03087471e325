// The version of this release.
#pragma once

namespace sccp {

inline constexpr unsigned version_major = 1;
inline constexpr unsigned version_minor = 0;
inline constexpr const char* version = "1.0";

} // namespace sccp
