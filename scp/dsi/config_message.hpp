// What makes a CONFIG valid. The module and the tools both use this.
#pragma once

#include "scp/core/settings.hpp"
#include "scp/dsi/fields.hpp"

#include <optional>

namespace sccp::dsi {

/// Nothing if the options ask for both 24-bit and 16-bit point codes.
constexpr std::optional<wire::Variant> variant_of(Bytes area) {
    const bool wide = (config::options.in(area)&SCPF_24PC) != 0;
    const bool japanese = (config::ext_options.in(area)&SCPXF_16PC) != 0;
    if (wide && japanese) return std::nullopt;
    using enum wire::PointCodeSize;
    return wire::Variant{wide       ? bits24
                         : japanese ? bits16
                                    : bits14,
                         (config::options.in(area)&SCPF_ANSI) != 0};
}

/// The first field that is wrong, if any is.
constexpr std::optional<Field> config_error(Bytes area) {
    constexpr std::size_t least_sif = 32;
    constexpr std::size_t most_sif = 4199; // a long message, less the SIO
    const auto variant = variant_of(area);
    const std::uint32_t sif = config::max_sif.in(area);
    const std::uint32_t separator = config::gtt_separator.in(area);
    if (config::cnf_ver.in(area) > 1) return config::cnf_ver;
    if (!variant) return config::ext_options;
    if (!variant->holds(config::point_code.as<PointCode>(area))) return config::point_code;
    if (sif != 0 && (sif < least_sif || sif > most_sif)) return config::max_sif;
    if (config::nc.in(area) > UINT8_MAX) return config::nc;
    if (separator != 0 && (separator < 0xa || separator > 0xf)) return config::gtt_separator;
    return std::nullopt;
}

} // namespace sccp::dsi
