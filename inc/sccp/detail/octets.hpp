// Numbers on the wire: the least significant octet first. The caller has checked the room.
#pragma once

#include "sccp/variant.hpp"

#include <cstring>

namespace sccp::wire {

inline std::uint32_t load(const std::uint8_t* at, std::size_t size) {
    std::uint32_t value = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < size; ++i)
        value |= std::uint32_t{at[i]} << (8 * i);
    return value;
}

/// The store functions return the address after the last octet that they wrote.
inline std::uint8_t* store(std::uint8_t* at, std::size_t value, std::size_t size) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < size; ++i)
        at[i] = static_cast<std::uint8_t>(value >> (8 * i));
    return at + size;
}

inline std::uint8_t* store(std::uint8_t* at, Bytes octets) {
    if (!octets.empty()) std::memcpy(at, octets.data(), octets.size());
    return at + octets.size();
}

[[gnu::always_inline]] inline PointCode load_pc(const std::uint8_t* at, Variant variant) {
    return variant.point(variant.pc_octets() == 3 ? load(at, 3) : load(at, 2));
}

[[gnu::always_inline]] inline std::uint8_t* store_pc(std::uint8_t* at, PointCode pc,
                                                     Variant variant) {
    const std::uint32_t value = raw(pc) & variant.pc_mask();
    return variant.pc_octets() == 3 ? store(at, value, 3) : store(at, value, 2);
}

} // namespace sccp::wire
