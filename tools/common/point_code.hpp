#pragma once

#include "scp/wire/variant.hpp"

#include <string_view>

namespace tools {

/// Decimal, hexadecimal after 0x, or dashed: 3-8-3 bits for a 14-bit code, 5-4-7 for a 16-bit one
/// and 8-8-8 for a 24-bit one. Throws InputError.
sccp::PointCode parse_point_code(std::string_view text, std::string_view what,
                                 sccp::wire::Variant variant);

} // namespace tools
