// The names of the SS7 variants, on command lines and in config.txt.
#pragma once

#include "gct/base/values.hpp"
#include "sccp/variant.hpp"

namespace tools {

inline constexpr const char* variant_names = "itu|itu24|ansi|japan";

inline const char* name_of(sccp::wire::Variant variant) {
    using enum sccp::wire::PointCodeSize;
    if (variant.ansi) return "ansi";
    return variant.pc_size == bits24 ? "itu24" : variant.pc_size == bits16 ? "japan" : "itu";
}

inline sccp::wire::Variant parse_variant(std::string_view text) {
    const std::string name = upper(text);
    if (name == "ITU" || name == "ITU14") return sccp::wire::itu;
    if (name == "ITU24") return sccp::wire::itu24;
    if (name == "ANSI" || name == "ANSI24") return sccp::wire::ansi;
    if (name == "JAPAN" || name == "JAPAN16" || name == "ITU16") return sccp::wire::japan;
    throw InputError("variant " + in_quotes(text) + " must be one of " + variant_names);
}

} // namespace tools
