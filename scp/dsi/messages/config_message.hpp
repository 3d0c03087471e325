// Reads and validates SCP_MSG_CONFIG, for both the module and the tools.
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/engine/core/settings.hpp"

#include <optional>

namespace sccp::dsi {

/// Returns nothing if the options ask for both 24-bit and 16-bit point codes.
constexpr std::optional<wire::Variant> variant_of(Bytes area) {
    const bool has_24_bits = (config::options.in(area)&SCPF_24PC) != 0;
    const bool has_16_bits = (config::ext_options.in(area)&SCPXF_16PC) != 0;
    if (has_24_bits && has_16_bits) return std::nullopt;
    using enum wire::PointCodeSize;
    return wire::Variant{has_24_bits   ? bits24
                         : has_16_bits ? bits16
                                       : bits14,
                         (config::options.in(area)&SCPF_ANSI) != 0};
}

constexpr ConnectionSettings connection_settings_of(Bytes area) {
    const auto quota = [&](Field limit, Field onset, Field abatement) {
        return Quota{limit.in(area), onset.in(area), abatement.in(area)};
    };
    const auto option = [&](std::uint32_t bit) { return (config::options.in(area)&bit) != 0; };
    return {.users = quota(config::num_uc, config::uc_onset, config::uc_abmt),
            .relayed = quota(config::num_ic, config::ic_onset, config::ic_abmt),
            .data = quota(config::num_data, config::data_onset, config::data_abmt),
            .expedited = quota(config::num_edata, config::edata_onset, config::edata_abmt),
            .first_id = config::min_id.as<ConnectionId>(area),
            .last_id = config::max_id.as<ConnectionId>(area),
            .first_incoming = config::base_id.as<ConnectionId>(area),
            .last_incoming = config::top_id.as<ConnectionId>(area),
            .instance = config::sccp_instance.as<std::uint8_t>(area),
            .embedding_user = config::isup_id.in(area) != 0
                                  ? std::optional{config::isup_id.as<ModuleId>(area)}
                                  : std::nullopt,
            .release_on_error = option(SCPF_TOE),
            .freeze_references = option(SCPF_TFR),
            .acknowledge_all = option(SCPF_ACK_ALL),
            .time_response = option(SCPF_TCONN_INC)};
}

/// Returns the first invalid field, if there is one.
constexpr std::optional<Field> config_error(Bytes area) {
    constexpr std::size_t lowest_max_sif = 32;
    constexpr std::size_t highest_max_sif = 4199; // a long message, less the SIO
    const auto variant = variant_of(area);
    const std::uint32_t sif = config::max_sif.in(area);
    const std::uint32_t separator = config::gtt_separator.in(area);
    if (config::cnf_ver.in(area) > 1) return config::cnf_ver;
    if (!variant) return config::ext_options;
    if (!variant->holds(config::point_code.as<PointCode>(area))) return config::point_code;
    if (sif != 0 && (sif < lowest_max_sif || sif > highest_max_sif)) return config::max_sif;
    if (const ConnectionSettings connections = connection_settings_of(area);
        connections.sections() != 0) {
        if (!connections.instance_fits()) return config::sccp_instance;
        if (connections.first_incoming > connections.last_incoming) return config::base_id;
        if (connections.first_id > connections.last_id) return config::min_id;
    }
    if (config::nc.in(area) > UINT8_MAX) return config::nc;
    if (separator != 0 && (separator < 0xa || separator > 0xf)) return config::gtt_separator;
    return std::nullopt;
}

} // namespace sccp::dsi
