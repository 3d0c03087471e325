// Encodes and decodes a load-share table as the parameter area of GLST_ADD.
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/gtt/share_table.hpp"

namespace sccp::dsi {

namespace glst {
constexpr Field rank(std::size_t member) {
    return {SCPXMO_GLST_standings + 3 * member, 1, "rank"};
}
constexpr Field weight(std::size_t member) {
    return {rank(member).offset + 1, 1, "weight"};
}
constexpr Field ssn(std::size_t member) {
    return {rank(member).offset + 2, 1, "ssn"};
}
} // namespace glst

/// @pre The area holds as many point codes as its num_pc says.
inline gtt::ShareSettings share_settings_in(Bytes area) {
    const auto has = [&](std::uint32_t bit) { return (glst::options.in(area)&bit) != 0; };
    const bool ranked = has(SCPX_GLSTF_RANKED) && area.size() >= SCPXML_GLST;
    gtt::ShareSettings settings{.end_points = has(SCP_GLSTF_PC_AND_SS_AVAIL),
                                .round_robin = has(SCP_GLSTF_STRICT_ROUND_ROBIN),
                                .replacement = ranked && has(SCPX_GLSTF_REPLACEMENT)};
    for (std::size_t i = 0; i < glst::num_pc.in(area); ++i) {
        settings.points.push_back(glst::dpc.element(i).as<PointCode>(area));
        if (ranked)
            settings.preferences.push_back({glst::rank(i).as<std::uint8_t>(area),
                                            glst::weight(i).as<std::uint8_t>(area),
                                            glst::ssn(i).as<Ssn>(area)});
    }
    return settings;
}

inline std::vector<std::uint8_t> share_message(const gtt::ShareSettings& settings) {
    const bool ranked = !settings.preferences.empty();
    std::vector<std::uint8_t> area(ranked ? SCPXML_GLST : SCPML_GLST);
    glst::options.set(area, (settings.end_points ? SCP_GLSTF_PC_AND_SS_AVAIL : 0U) |
                                (settings.round_robin ? SCP_GLSTF_STRICT_ROUND_ROBIN : 0U) |
                                (ranked ? SCPX_GLSTF_RANKED : 0U) |
                                (settings.replacement ? SCPX_GLSTF_REPLACEMENT : 0U));
    glst::num_pc.set(area, settings.points.size());
    for (std::size_t i = 0; i < settings.points.size(); ++i) {
        glst::dpc.element(i).set(area, raw(settings.points[i]));
        if (!ranked) continue;
        glst::rank(i).set(area, settings.preferences[i].rank);
        glst::weight(i).set(area, settings.preferences[i].weight);
        glst::ssn(i).set(area, raw(settings.preferences[i].ssn));
    }
    return area;
}

} // namespace sccp::dsi
