// The parameter area of SCMG_REQ and SCMG_IND (DSI manual 6, the management interface).
#pragma once

#include "sccp/detail/octets.hpp"

#include <algorithm>
#include <optional>

namespace sccp::dsi {

struct StatusPrimitive {
    static constexpr std::size_t short_length = 6; ///< has only 16 bits of the point code
    static constexpr std::size_t extended_length = 10;

    std::uint8_t type = 0;
    std::uint8_t format = 0;
    Ssn ssn{};
    PointCode pc{};
    std::uint8_t last = 0; ///< the multiplicity, or the congestion level
    std::uint16_t network_context = 0;

    /// The length selects the short or the extended form. The latter may lack its network context.
    static std::optional<StatusPrimitive> read(Bytes area) {
        if (area.size() < short_length) return std::nullopt;
        const std::size_t pc_size = area.size() < 8 ? 2 : 4;
        StatusPrimitive primitive{area[0], area[1], Ssn{area[2]},
                                  PointCode{wire::load(&area[3], pc_size)}, area[3 + pc_size]};
        if (area.size() >= extended_length)
            primitive.network_context = static_cast<std::uint16_t>(area[8] << 8U | area[9]);
        return primitive;
    }

    /// @pre area.size() is short_length or extended_length.
    void write(MutableBytes area) const {
        const bool extended = area.size() == extended_length;
        area[0] = type;
        area[1] = format;
        area[2] = raw(ssn);
        *wire::store(&area[3], raw(pc), extended ? 4 : 2) = last;
        if (!extended) return;
        area[8] = static_cast<std::uint8_t>(network_context >> 8U);
        area[9] = static_cast<std::uint8_t>(network_context);
    }
};

} // namespace sccp::dsi
