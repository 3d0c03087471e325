// The mode, rank, weight and ssn arguments of a load-share table, for config.txt and sccpctl.
#pragma once

#include "scp/dsi/messages/share_message.hpp"
#include "tools/lib/config/syntax/arguments.hpp"

namespace tools::config {

/// Reads the optional mode= argument. Returns true for replacement, and false for dominant.
inline std::optional<bool> read_replacement(Arguments& arguments) {
    const auto mode = arguments.read_text("mode");
    if (mode && upper(*mode) != "DOMINANT" && upper(*mode) != "REPLACEMENT")
        throw InputError("mode " + in_quotes(*mode) + " must be dominant or replacement");
    return mode ? std::optional{upper(*mode) == "REPLACEMENT"} : std::nullopt;
}

/// @pre `name` is one of preference_names.
inline void set_preference(sccp::gtt::SharePreference& preference, std::string_view name,
                           std::string_view text) {
    const auto value =
        static_cast<std::uint8_t>(parse_number(text, name, name == "weight" ? 1 : 0, UINT8_MAX));
    if (name == "ssn")
        preference.ssn = sccp::Ssn{value};
    else
        (name == "rank" ? preference.rank : preference.weight) = value;
}

inline constexpr std::array<std::string_view, 3> preference_names{"rank", "weight", "ssn"};

} // namespace tools::config
