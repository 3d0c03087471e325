// The numbers in a message's parameter area.
#pragma once

#include "sccp/types.hpp"

#include <string_view>

namespace gct {

/// A number in a parameter area, the most significant octet first.
struct Field {
    std::size_t offset;
    std::size_t size;
    std::string_view name;

    /// 0 if the area is too short to have it, as older and shorter messages are.
    template <typename Type>
    [[nodiscard]] constexpr Type as(sccp::Bytes area) const {
        std::uint64_t value = 0;
        if (offset + size <= area.size())
            for (std::size_t i = 0; i < size; ++i)
                value = value << 8U | area[offset + i];
        return static_cast<Type>(value);
    }
    [[nodiscard]] constexpr std::uint32_t in(sccp::Bytes area) const {
        return as<std::uint32_t>(area);
    }

    /// Keeps the low octets of the value. Does nothing if the area is too short.
    constexpr void set(sccp::MutableBytes area, std::uint64_t value) const {
        if (offset + size <= area.size())
            for (std::size_t i = size; i-- > 0; value >>= 8U)
                area[offset + i] = static_cast<std::uint8_t>(value);
    }

    /// For a field that is an array of four-octet numbers.
    [[nodiscard]] constexpr Field element(std::size_t index) const {
        return {offset + 4 * index, 4, name};
    }
    [[nodiscard]] constexpr std::size_t end() const { return offset + size; }
};

} // namespace gct
