// The service information octet and the routing label, which precede the SCCP message in an MSU.
#pragma once

#include "sccp/detail/octets.hpp"

#include <optional>

namespace sccp::wire {

inline constexpr std::uint8_t sccp_service = 3;

struct Label {
    std::uint8_t sio = 0;
    std::uint8_t sls = 0; ///< 4 bits in the 14-bit label, and otherwise the whole last octet
    PointCode dpc{};
    PointCode opc{};

    [[nodiscard]] std::uint8_t service() const { return sio & 0x0fU; }
    /// The message priority, in networks that carry one in the SIO.
    [[nodiscard]] std::uint8_t priority() const { return sio >> 4U & 3U; }
    bool operator==(const Label&) const = default;
};

/// The size of the routing label and the SIO together.
constexpr std::size_t label_size(Variant variant) {
    return variant.pc_size == PointCodeSize::bits14 ? 5 : 2 + 2 * variant.pc_octets();
}

inline std::optional<Label> decode_label(Bytes msu, Variant variant) {
    if (msu.size() < label_size(variant)) return std::nullopt;
    if (variant.pc_size == PointCodeSize::bits14) {
        const std::uint32_t word = load(&msu[1], 4);
        return Label{msu[0], static_cast<std::uint8_t>(word >> 28U),
                     point_in(variant.network, word & 0x3fffU),
                     point_in(variant.network, word >> 14U & 0x3fffU)};
    }
    const std::size_t size = variant.pc_octets();
    return Label{msu[0], msu[1 + 2 * size], load_pc(&msu[1], variant),
                 load_pc(&msu[1 + size], variant)};
}

inline std::uint8_t* encode_label(std::uint8_t* at, const Label& label, Variant variant) {
    *at++ = label.sio;
    if (variant.pc_size == PointCodeSize::bits14)
        return store(at,
                     (raw(label.dpc) & 0x3fffU) | (raw(label.opc) & 0x3fffU) << 14U |
                         std::uint32_t{label.sls} << 28U,
                     4);
    at = store_pc(store_pc(at, label.dpc, variant), label.opc, variant);
    return store(at, label.sls, 1);
}

} // namespace sccp::wire
