// Parses plain and dashed point codes.
#include "tools/lib/decode/point_code.hpp"

#include "gct/base/values.hpp"

#include <array>

namespace tools {

sccp::wire::Variant Variants::of(sccp::NetworkId network) const {
    if (network == sccp::NetworkId::first) return first;
    const auto found = others.find(network);
    if (found == others.end())
        throw InputError("there is no network " + std::to_string(sccp::raw(network)) +
                         ": SCCP_NETWORK must come first");
    return found->second;
}

sccp::PointCode parse_point_code(std::string_view text, std::string_view what,
                                 const Variants& variants) {
    sccp::wire::Variant variant = variants.first;
    if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
        variant = variants.of(sccp::NetworkId(
            parse_number(text.substr(0, colon), std::string{what} + ": network", 0, UINT8_MAX)));
        text.remove_prefix(colon + 1);
    }
    using enum sccp::wire::PointCodeSize;
    const std::vector<std::string_view> parts = split(text, '-');
    if (parts.size() == 1) return variant.point(parse_number(text, what, 0, variant.pc_mask()));
    if (parts.size() != 3)
        throw InputError(std::string{what} + " " + in_quotes(text) +
                         " must have three parts if it has dashes");

    using Widths = std::array<unsigned, 3>;
    const Widths widths = variant.pc_size == bits24   ? Widths{8, 8, 8}
                          : variant.pc_size == bits16 ? Widths{5, 4, 7}
                                                      : Widths{3, 8, 3};
    const std::string label = std::string{what} + " " + in_quotes(text) + ": part";
    std::uint32_t code = 0;
    unsigned below = 0;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const std::uint32_t value = parse_number(parts[i], label, 0, (1U << widths[i]) - 1);
        // Japan writes the main area first, though that area is in the low bits.
        code = variant.pc_size == bits16 ? code | value << below : code << widths[i] | value;
        below += widths[i];
    }
    return variant.point(code);
}

} // namespace tools
