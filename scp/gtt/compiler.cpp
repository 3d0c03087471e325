// Compiles rules of the base algorithm (DSI manual 2.7.1) and the enhanced algorithm (2.7.5).
#include "scp/gtt/compiler.hpp"

#include <algorithm>

namespace sccp::gtt {
namespace {

/// Each element is one digit.
using DigitList = std::vector<std::uint8_t>;

struct Part {
    Operation operation;
    DigitList target;
    bool variable = false;
};

DigitList digits_of(const GlobalTitle& gt) {
    DigitList digits(gt.digit_count());
    for (std::size_t i = 0; i < digits.size(); ++i)
        digits[i] = gt.digit(i);
    return digits;
}

std::vector<DigitList> split(const DigitList& digits, std::uint8_t separator) {
    std::vector<DigitList> parts(1);
    for (const std::uint8_t digit : digits) {
        if (digit == separator)
            parts.emplace_back();
        else
            parts.back().push_back(digit);
    }
    return parts;
}

bool is_lone_zero(const DigitList& digits) {
    return digits.size() == 1 && digits[0] == 0;
}

bool is_wildcard(Operation operation) {
    return operation == Operation::ignore || operation == Operation::keep;
}

/// Splits the digits into exactly `count` parts, padding with empty ones. Returns nothing if there
/// are more, unless the extra parts are empty or the filler of a GT that has no odd/even flag.
std::optional<std::vector<DigitList>> parts_of(const GlobalTitle& gt, std::uint8_t separator,
                                               std::size_t count) {
    std::vector<DigitList> parts = split(digits_of(gt), separator);
    if (parts.size() > count && gt.form == TitleForm::type && is_lone_zero(parts.back()))
        parts.pop_back();
    while (parts.size() > count && parts.back().empty())
        parts.pop_back();
    if (parts.size() > count) return std::nullopt;
    parts.resize(count);
    return parts;
}

/// The base algorithm is the enhanced one with a part for each digit.
std::optional<std::vector<Part>> base_parts(const DigitList& target, DigitList mask) {
    if (mask.empty()) mask.resize(target.size());
    while (mask.size() > target.size() && mask.back() == 0)
        mask.pop_back();
    if (mask.size() != target.size()) return std::nullopt;
    std::vector<Part> parts;
    for (std::size_t i = 0; i < target.size(); ++i) {
        if (mask[i] > raw(Operation::keep)) return std::nullopt;
        parts.push_back({Operation{mask[i]}, {target[i]}});
    }
    return parts;
}

std::optional<std::vector<Part>> enhanced_parts(const GlobalTitle& target, const DigitList& mask,
                                                std::uint8_t separator) {
    std::vector<DigitList> operations = split(mask, separator);
    if (operations.back().size() == 2 && operations.back()[1] == 0)
        operations.back().pop_back(); // filler
    if (operations.back().empty()) operations.pop_back();
    const auto targets = parts_of(target, separator, operations.size());
    if (!targets) return std::nullopt;

    std::vector<Part> parts;
    for (std::size_t i = 0; i < operations.size(); ++i) {
        if (operations[i].size() != 1 || operations[i][0] > raw(Operation::match_last))
            return std::nullopt;
        const Operation operation{operations[i][0]};
        if (operation == Operation::match_last && i + 1 != operations.size()) return std::nullopt;
        parts.push_back({operation, operation == Operation::insert ? DigitList{} : (*targets)[i]});
    }

    const DigitList whole = digits_of(target);
    const bool ends_in_lone_zero =
        whole.size() >= 2 && whole.back() == 0 && whole[whole.size() - 2] == separator;
    // The DSI manual gives target E0 with mask 2E4 as the way to match and keep every number.
    if (ends_in_lone_zero && whole.size() == 2 && parts.size() == 2 &&
        parts[0].operation == Operation::keep && parts[1].operation == Operation::match_last)
        return std::vector<Part>{{Operation::keep, {}, true}, {Operation::keep, {}, false}};
    // With no odd/even flag, 44E0 is a prefix and its filler, not a wildcard of one digit.
    if (ends_in_lone_zero && target.form == TitleForm::type &&
        is_wildcard(parts.back().operation) && is_lone_zero(parts.back().target))
        parts.back().target.clear();

    for (Part& part : parts)
        part.variable = is_wildcard(part.operation) && part.target.empty();
    if (std::ranges::count(parts, true, &Part::variable) > 1) return std::nullopt;
    return parts;
}

bool describe_match(const std::vector<Part>& parts, CompiledRule& rule) {
    Shape& shape = rule.shape;
    Digits key;
    Digits compare_mask;
    for (const Part& part : parts) {
        const bool compared = !is_wildcard(part.operation);
        for (const std::uint8_t digit : part.target) {
            if (!key.append(compared ? digit : 0, 1)) return false;
            compare_mask.append(compared ? 0xf : 0, 1);
            if (compared) ++shape.score;
        }
        shape.variable = shape.variable || part.variable;
        if (!shape.variable) shape.head = static_cast<std::uint8_t>(key.count);
    }
    shape.length = static_cast<std::uint8_t>(key.count);
    shape.compare_mask = compare_mask.word;
    rule.key = key.word;
    return true;
}

class SpliceBuilder {
public:
    void add_result(const DigitList& digits) {
        add(DigitRun::From::result, digits_.count, digits.size());
        for (const std::uint8_t digit : digits)
            fits_ = digits_.append(digit, 1) && fits_;
    }

    void pass_input(const Part& part) {
        if (part.operation == Operation::keep)
            add(part.variable ? DigitRun::From::variable : side_, input_at_, part.target.size());
        if (part.variable) side_ = DigitRun::From::tail;
        input_at_ += part.target.size();
    }

    std::optional<Splice> finish() {
        return fits_ ? std::optional{Splice{digits_.word, runs_}} : std::nullopt;
    }

private:
    void add(DigitRun::From from, std::size_t offset, std::size_t length) {
        if (length == 0 && from != DigitRun::From::variable) return;
        DigitRun* last = runs_.empty() ? nullptr : &runs_.back();
        if (last != nullptr && last->from == from && last->offset + last->length == offset)
            last->length = static_cast<std::uint8_t>(last->length + length);
        else
            runs_.push_back(
                {from, static_cast<std::uint8_t>(offset), static_cast<std::uint8_t>(length)});
    }

    Digits digits_;
    OutputTemplate runs_;
    std::size_t input_at_ = 0;
    DigitRun::From side_ = DigitRun::From::head;
    bool fits_ = true;
};

std::optional<Splice> base_splice(const std::vector<Part>& parts, const GlobalTitle& result) {
    SpliceBuilder builder;
    builder.add_result(digits_of(result));
    for (const Part& part : parts)
        builder.pass_input(part);
    return builder.finish();
}

std::optional<Splice> enhanced_splice(const std::vector<Part>& parts, const GlobalTitle& result,
                                      std::uint8_t separator) {
    auto results = parts_of(result, separator, parts.size());
    if (!results) return std::nullopt;
    SpliceBuilder builder;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].operation != Operation::keep) builder.add_result((*results)[i]);
        builder.pass_input(parts[i]);
    }
    return builder.finish();
}

} // namespace

std::optional<CompiledRule> compile(const Rule& rule, std::uint8_t separator) {
    if (!rule.target.title.present()) return std::nullopt;
    const DigitList mask = digits_of({TitleForm::none, rule.mask});
    CompiledRule compiled;
    const bool enhanced = compiled.shape.enhanced = std::ranges::count(mask, separator) != 0;
    const auto parts = enhanced ? enhanced_parts(rule.target.title, mask, separator)
                                : base_parts(digits_of(rule.target.title), mask);
    if (!parts || !describe_match(*parts, compiled)) return std::nullopt;
    compiled.shape.shortest_match =
        rule.shortest_match && compiled.shape.head != compiled.shape.length;

    compiled.shape.matching = rule.matching;
    compiled.shape.criteria = rule.extensions.selector.criteria;

    const auto splice = [&](const GlobalTitle& result) {
        return enhanced ? enhanced_splice(*parts, result, separator) : base_splice(*parts, result);
    };
    auto primary = splice(rule.primary.title);
    auto backup = rule.backup ? splice(rule.backup->title) : Splice{};
    if (!primary || !backup) return std::nullopt;
    return CompiledRule{compiled.shape, compiled.key, std::move(*primary), std::move(*backup)};
}

} // namespace sccp::gtt
