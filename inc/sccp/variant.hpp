// How one family of networks codes labels and addresses.
#pragma once

#include "sccp/types.hpp"

namespace sccp::wire {

enum class PointCodeSize : std::uint8_t { bits14 = 14, bits16 = 16, bits24 = 24 };

struct Variant {
    PointCodeSize pc_size = PointCodeSize::bits14;
    /// T1.112.3 coding: the SSN before the point code, and their indicator bits exchanged.
    bool ansi = false;
    /// In an ANSI network, an address whose national bit is clear is coded as ITU's.
    bool by_national_bit = false;
    /// The network of every point code that is decoded with this variant.
    NetworkId network = NetworkId::first;

    [[nodiscard]] constexpr std::size_t pc_octets() const {
        return pc_size == PointCodeSize::bits24 ? 3 : 2;
    }
    [[nodiscard]] constexpr std::uint32_t pc_mask() const { return (1U << raw(pc_size)) - 1; }
    [[nodiscard]] constexpr PointCode point(std::uint32_t code) const {
        return point_in(network, code & pc_mask());
    }
    [[nodiscard]] constexpr bool holds(PointCode pc) const { return point(raw(pc)) == pc; }
};

inline constexpr Variant itu{PointCodeSize::bits14, false};
inline constexpr Variant itu24{PointCodeSize::bits24, false};
inline constexpr Variant ansi{PointCodeSize::bits24, true};
inline constexpr Variant japan{PointCodeSize::bits16, false};

} // namespace sccp::wire
