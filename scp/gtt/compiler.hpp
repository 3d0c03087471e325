// Compiles a rule into the digits to compare, and a template for the translated digits.
#pragma once

#include "scp/gtt/digits.hpp"
#include "scp/gtt/rule.hpp"

#include <compare>
#include <vector>

namespace sccp::gtt {

/// Which digits of an input a rule compares. All rules of one shape share one hash look-up. The
/// variable part is the run of any length that + stands for in a pattern.
struct Shape {
    Word compare_mask = 0;   ///< 0xf for each compared digit, once the variable part is cut out
    std::uint8_t length = 0; ///< without the variable part
    std::uint8_t head = 0;   ///< digits before the variable part
    std::uint8_t score = 0;  ///< digits compared
    bool variable = false;
    bool shortest_match = false;
    bool enhanced = false;
    Matching matching = Matching::dsi;
    Selector::Criteria criteria;

    bool operator==(const Shape&) const = default;

    /// Returns the input's compared digits, or nothing if no rule of this shape can match.
    [[nodiscard]] std::optional<Word> key(const Digits& input) const {
        if (variable ? input.count < length : input.count != length) return std::nullopt;
        if (head == length) return input.word & compare_mask;
        const unsigned tail = length - head;
        const Word tail_mask = compare_mask >> 4U * head;
        const Word last = slice(input.word, input.count - tail, tail) & tail_mask;
        for (unsigned at = head; shortest_match && at < input.count - tail; ++at)
            if ((slice(input.word, at, tail) & tail_mask) == last) return std::nullopt;
        return (input.word & ones(head) & compare_mask) | last << 4U * head;
    }
};

/// A run of digits in the output.
struct DigitRun {
    enum class From : std::uint8_t { result, head, variable, tail };

    From from = From::result;
    std::uint8_t offset = 0; ///< as if the variable part were empty
    std::uint8_t length = 0;

    // `variable` is the number of digits in the input's variable part.
    [[nodiscard]] unsigned offset_with(unsigned variable) const {
        return offset + (from == From::tail ? variable : 0);
    }
    [[nodiscard]] unsigned length_with(unsigned variable) const {
        return from == From::variable ? variable : length;
    }

    auto operator<=>(const DigitRun&) const = default;
};

using OutputTemplate = std::vector<DigitRun>;

struct Splice {
    Word digits = 0; ///< of the primary or backup address, without separators
    OutputTemplate output_template;
};

struct CompiledRule {
    Shape shape;
    Word key = 0;
    Splice primary;
    Splice backup;
};

/// Returns nothing if the target, the mask and the results do not fit together.
std::optional<CompiledRule> compile(const Rule& rule, std::uint8_t separator);

} // namespace sccp::gtt
