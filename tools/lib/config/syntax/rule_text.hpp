// Converts a rule back to the pattern, mask and addresses that a person would write.
#pragma once

#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

using Parts = std::vector<std::string>;
/// Joins the sections with /, writing - for an empty section.
std::string joined(const Parts& sections);

/// The sections of a rule: one for each part of its mask. Empty for the base algorithm.
struct Sections {
    Parts pattern;
    Parts mask;
    Parts primary;
    Parts backup;

    Sections(const gtt::Rule& rule, std::uint8_t separator);
};

/// Returns the mask that keeps each section for which the result has no digits.
std::string default_mask(std::string_view pattern, const std::optional<std::string>& result);

struct RuleText {
    /// Each address starts at its address indicator. `backup` is empty if the rule has none.
    std::string pattern;
    std::string primary;
    std::string backup;
    std::string mask;

    /// Returns nothing if no text compiles to exactly this rule, as for the base algorithm.
    static std::optional<RuleText> of(const gtt::Rule& rule, const NodeProfile& profile);
};

/// The digits that a rule matches, with ? and + for those that it does not compare.
std::string pattern_of(const gtt::Rule& rule, std::uint8_t separator);
/// Such as " riid=1 source=LOCAL", or nothing.
std::string conditions_of(const gtt::Rule& rule);
/// Describes the rule in one line.
std::string describe(const gtt::Rule& rule, const NodeProfile& profile);

/// Two inputs that a rule matches, as different as the rule allows. If one other rule wins for
/// both, that rule wins for every input that this rule could match.
class SampleInputs {
public:
    SampleInputs(const gtt::Rule& rule, std::uint8_t separator);
    SampleInputs(const SampleInputs&) = delete;
    SampleInputs& operator=(const SampleInputs&) = delete;

    std::array<sccp::Address, 2> addresses;
    gtt::Query query;

private:
    std::array<Octets, 2> gts_;
    sccp::Address calling_;
    gtt::GtBuffer calling_gt_{};
};

} // namespace tools::config
