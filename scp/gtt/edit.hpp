// Edits the digits of a global title (GT), and builds a GT from digits.
#pragma once

#include "scp/gtt/digits.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace sccp::gtt {

/// Storage for the GT that a translation produces.
using GtBuffer = std::array<std::uint8_t, 3 + max_digits / 2>;
/// The octets before the digits: TT, NP and NAI. The GT's form says which are present.
using GtHeader = std::array<std::uint8_t, 3>;

inline GtHeader header_of(const GlobalTitle& gt) {
    GtHeader header{};
    std::ranges::copy(gt.octets.first(header_size(gt.form)), header.begin());
    return header;
}

/// Builds a GT in `buffer`, setting its odd/even flag or encoding scheme from the digit count.
[[gnu::always_inline]] inline GlobalTitle make_gt(TitleForm form, const GtHeader& header,
                                                  const Digits& digits, GtBuffer& buffer) {
    const std::size_t size = header_size(form);
    std::memcpy(buffer.data(), header.data(), header.size());
    digits.store(&buffer[size]);
    const GlobalTitle gt{form, {buffer.data(), size + (digits.count + 1) / 2}};
    const bool odd = digits.count % 2 == 1;
    if (form == TitleForm::nature)
        buffer[0] = static_cast<std::uint8_t>((header[0] & 0x7fU) | (odd ? 0x80U : 0));
    // Encoding schemes above 2 are not BCD, and do not show whether the count is odd.
    const unsigned scheme = header[1] & 0x0fU;
    if (gt.has_plan() && scheme <= GlobalTitle::bcd_even && (odd || scheme != 0))
        buffer[1] = static_cast<std::uint8_t>((header[1] & 0xf0U) |
                                              (odd ? GlobalTitle::bcd_odd : GlobalTitle::bcd_even));
    return gt;
}

/// Skips digits from one end, removes the next few, and inserts others in their place.
struct Edit {
    static constexpr std::uint8_t all = UINT8_MAX;

    bool from_end = false;
    std::uint8_t skip = 0;
    std::uint8_t remove = 0; ///< a count, or `all` for every remaining digit
    Digits insert;

    /// Returns false if the input has too few digits, or the result would have too many.
    bool apply(Digits& digits) const {
        if (skip > digits.count) return false;
        const unsigned removed = remove == all ? digits.count - skip : remove;
        if (skip + removed > digits.count) return false;
        const unsigned before = from_end ? digits.count - skip - removed : skip;
        const unsigned after = digits.count - before - removed;
        const Word tail = slice(digits.word, before + removed, after);
        digits = {slice(digits.word, 0, before), before};
        return digits.append(insert.word, insert.count) && digits.append(tail, after);
    }
};

inline constexpr std::size_t max_edits = 8;

} // namespace sccp::gtt
