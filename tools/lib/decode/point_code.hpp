#pragma once

#include "sccp/variant.hpp"

#include <map>
#include <string_view>

namespace tools {

/// The networks of a node.
struct Variants {
    sccp::wire::Variant first;
    std::map<sccp::NetworkId, sccp::wire::Variant> others;

    Variants(sccp::wire::Variant only = {}) : first(only) {} // NOLINT: most nodes have just one
    /// Throws InputError.
    [[nodiscard]] sccp::wire::Variant of(sccp::NetworkId network) const;
};

/// Decimal, hexadecimal after 0x, or dashed: 3-8-3 bits for a 14-bit code, 5-4-7 for a 16-bit one
/// and 8-8-8 for a 24-bit one. One in a further network comes after its number and a colon. Throws
/// InputError.
sccp::PointCode parse_point_code(std::string_view text, std::string_view what,
                                 const Variants& variants);

} // namespace tools
