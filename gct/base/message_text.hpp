// A message as one line of hexadecimal fields, the form that GCT tools have always used.
#pragma once

#include "msg.h"
#include "sccp/types.hpp"

#include <string>

namespace tools {

/// Which fields to show. The values are those of s7_log's option mask.
namespace show {
inline constexpr std::uint32_t type = 0x0100;
inline constexpr std::uint32_t id = 0x0200;
inline constexpr std::uint32_t source = 0x0400;
inline constexpr std::uint32_t destination = 0x0800;
inline constexpr std::uint32_t response = 0x1000;
inline constexpr std::uint32_t status = 0x2000;
inline constexpr std::uint32_t error = 0x4000;
inline constexpr std::uint32_t parameters = 0x8000;
} // namespace show

/// Such as "M t3740 i0000 f33 def s00 p0183". An empty parameter area has no p field.
std::string log_form(const HDR& header, sccp::Bytes parameters, std::uint32_t fields);

/// Such as "M-I0000-t7740-i0000-fcf-d33-s00-r8000-p0183", which s7_play reads.
std::string script_form(const HDR& header, unsigned instance, sccp::Bytes parameters);

} // namespace tools
