// Tests write octets as hexadecimal text, which joins with + and reads well in a failure.
#pragma once

#include "gct/base/values.hpp"

#include <fmt/core.h>

namespace test {

using Hex = std::string;
using Octets = std::vector<std::uint8_t>;
using tools::to_hex;

/// Without the spaces that were there for the reader.
inline Hex hex(std::string text) {
    std::erase(text, ' ');
    return text;
}

inline Octets octets(const Hex& text) {
    return tools::parse_octets(hex(text), "test data");
}

inline std::size_t size_of(const Hex& text) {
    return hex(text).size() / 2;
}

/// The most significant octet first.
inline Hex be(std::uint64_t value, int size = 1) {
    return fmt::format("{:0{}x}", value, 2 * size);
}

/// The least significant octet first.
inline Hex le(std::uint64_t value, int size) {
    Hex text;
    for (int i = 0; i < size; ++i)
        text += be(value >> (8 * i) & 0xffU);
    return text;
}

inline Hex zeros(std::size_t count) {
    return Hex(2 * count, '0');
}

/// Data in which a shift by any number of octets shows.
inline Hex pattern(std::size_t count, std::size_t seed = 0) {
    Octets data(count);
    for (std::size_t i = 0; i < count; ++i)
        data[i] = static_cast<std::uint8_t>((i + seed) * 7 + i / 251);
    return to_hex(data);
}

inline Hex with_length(const Hex& value) {
    return be(size_of(value)) + hex(value);
}

/// Digits in reading order, packed two to an octet with a filler of 0.
inline Hex bcd(std::string digits) {
    if (digits.size() % 2 == 1) digits += '0';
    for (std::size_t i = 0; i < digits.size(); i += 2)
        std::swap(digits[i], digits[i + 1]);
    return digits;
}

} // namespace test
