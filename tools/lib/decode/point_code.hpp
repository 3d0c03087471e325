// Point codes as people type them.
#pragma once

#include "sccp/variant.hpp"

#include <map>
#include <string_view>

namespace tools {

/// The variant of each network of a node.
struct Variants {
    sccp::wire::Variant first;
    std::map<sccp::NetworkId, sccp::wire::Variant> others;

    Variants(sccp::wire::Variant only = {}) : first(only) {} // NOLINT: most nodes have just one
    /// Throws InputError.
    [[nodiscard]] sccp::wire::Variant of(sccp::NetworkId network) const;
};

/// Accepts decimal, hexadecimal after 0x, or dashed: 3-8-3 bits for a 14-bit code, 5-4-7 for 16
/// bits and 8-8-8 for 24. The prefix "N:" puts the code in network N. Throws InputError.
sccp::PointCode parse_point_code(std::string_view text, std::string_view what,
                                 const Variants& variants);

} // namespace tools
