// From a rule back to the pattern, mask and addresses that a person would write.
#pragma once

#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

using Parts = std::vector<std::string>;
/// With / between them, and - for one that is empty.
std::string joined(const Parts& sections);

/// The sections of a rule: one for each part of its mask. Empty for the base algorithm.
struct Sections {
    Parts pattern;
    Parts mask;
    Parts primary;
    Parts backup;

    Sections(const sccp::gtt::Rule& rule, std::uint8_t separator);
};

/// A section is kept unless the result has digits for it.
std::string default_mask(std::string_view pattern, const std::optional<std::string>& result);

struct RuleText {
    /// Each from the address indicator on. The backup is empty if there is none.
    std::string pattern;
    std::string primary;
    std::string backup;
    std::string mask;

    /// Nothing unless these compile to the very same rule. One of the base algorithm never does.
    static std::optional<RuleText> of(const sccp::gtt::Rule& rule, const NodeProfile& profile);
};

/// The digits that a rule matches, with ? and + for those that it does not compare.
std::string pattern_of(const sccp::gtt::Rule& rule, std::uint8_t separator);
/// Such as " riid=1 source=LOCAL", or nothing.
std::string conditions_of(const sccp::gtt::Rule& rule);
/// One line, for people.
std::string describe(const sccp::gtt::Rule& rule, const NodeProfile& profile);

/// Inputs that the rule matches, as unlike each other as it allows. A rule that takes them all in
/// its place takes everything that it could match.
class SampleInputs {
public:
    SampleInputs(const sccp::gtt::Rule& rule, std::uint8_t separator);
    SampleInputs(const SampleInputs&) = delete;
    SampleInputs& operator=(const SampleInputs&) = delete;

    std::array<sccp::Address, 2> addresses;
    sccp::gtt::Query query;

private:
    std::array<Octets, 2> gts_;
    sccp::Address calling_;
    sccp::gtt::GtBuffer calling_gt_{};
};

} // namespace tools::config
