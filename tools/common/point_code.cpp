#include "tools/common/point_code.hpp"

#include "tools/common/values.hpp"

#include <algorithm>
#include <array>

namespace tools {

sccp::PointCode parse_point_code(std::string_view text, std::string_view what,
                                 sccp::wire::Variant variant) {
    using enum sccp::wire::PointCodeSize;
    const auto dashes = std::ranges::count(text, '-');
    if (dashes == 0) return sccp::PointCode{parse_number(text, what, 0, variant.pc_mask())};
    if (dashes != 2)
        throw InputError(std::string{what} + " " + in_quotes(text) +
                         " must have three parts if it has dashes");

    using Widths = std::array<unsigned, 3>;
    const Widths widths = variant.pc_size == bits24   ? Widths{8, 8, 8}
                          : variant.pc_size == bits16 ? Widths{5, 4, 7}
                                                      : Widths{3, 8, 3};
    const std::string label = std::string{what} + " " + in_quotes(text) + ": part";
    std::uint32_t code = 0;
    unsigned below = 0;
    for (const unsigned width : widths) {
        const std::string_view part = text.substr(0, text.find('-'));
        text.remove_prefix(std::min(part.size() + 1, text.size()));
        const std::uint32_t value = parse_number(part, label, 0, (1U << width) - 1);
        // Japan writes the main area first, though it is in the low bits.
        code = variant.pc_size == bits16 ? code | value << below : code << width | value;
        below += width;
    }
    return sccp::PointCode{code};
}

} // namespace tools
