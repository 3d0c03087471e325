// Warns of rules that a module would accept, but that are probably mistakes.
#include "scp/wire/text.hpp"
#include "tools/lib/config/draft.hpp"
#include "tools/lib/config/syntax/rule_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tools::config {
namespace {

class Destinations {
public:
    explicit Destinations(const Draft& draft) : draft_(draft), own_(own_point_codes(draft)) {
        for (const auto& [key, request] : draft.resources) {
            if (key.type != SCP_SSRT_RSP) continue;
            const std::uint32_t mask = dsi::cnf_ssr::pc_mask.in(request.parameters) &
                                       draft.profile.variants.of(network_of(key.pc)).pc_mask();
            dpcs_by_mask_[mask].insert(raw(key.pc) & ~mask);
        }
    }

    /// Describes the part of the destination that is not configured; empty if all of it is.
    std::string unconfigured(sccp::PointCode pc, std::optional<sccp::Ssn> ssn = {}) {
        const auto covers = [&](const auto& entry) {
            return entry.second.contains(raw(pc) & ~entry.first);
        };
        if (!own_.contains(pc))
            return std::ranges::any_of(dpcs_by_mask_, covers)
                       ? ""
                       : fmt::format("point code {}, which has no RSP line", wire::to_string(pc));
        const bool known =
            ssn <= sccp::Ssn::management || draft_.resources.contains({SCP_SSRT_LSS, {}, *ssn});
        return known ? "" : fmt::format("local subsystem {}, which has no LSS line", raw(*ssn));
    }

private:
    const Draft& draft_;
    std::set<sccp::PointCode> own_;
    /// For each pc_mask in use, the RSPs' point codes with the bits of that mask cleared.
    std::map<std::uint32_t, std::set<std::uint32_t>> dpcs_by_mask_;
};

std::optional<gtt::RuleIndex> shadowing_rule(const gtt::Table& table, gtt::RuleIndex index) {
    const gtt::Rule rule = *table.rule(index);
    if (rule.matching == gtt::Matching::any_kind) return std::nullopt; // a sample has one kind
    const SampleInputs samples{rule, table.options().separator};
    const gtt::Match first = table.match(samples.addresses[0], samples.query);
    const gtt::Match second = table.match(samples.addresses[1], samples.query);
    if (first.entry == nullptr || first.entry != second.entry || first.index == index)
        return std::nullopt;
    return first.index;
}

} // namespace

void advise(const Draft& draft, const gtt::Table& table, std::span<const std::size_t> lines,
            Diagnostics& diagnostics) {
    Destinations destinations{draft};
    const auto warn = [&](std::size_t line, const char* what, const std::string& unconfigured) {
        if (!unconfigured.empty())
            diagnostics.warning(line, fmt::format("the {} leads to {}", what, unconfigured));
    };
    for (const auto& entry : draft.share_tables)
        for (const auto& member : entry.second.points)
            warn(entry.second.line, "table", destinations.unconfigured(member.second.pc));
    for (std::uint32_t i = 0; i < lines.size(); ++i) {
        const gtt::Rule rule = *table.rule(gtt::RuleIndex{i});
        if (rule.primary.pc && rule.extensions.action == gtt::Action::translate)
            warn(lines[i], "rule", destinations.unconfigured(*rule.primary.pc, rule.primary.ssn));
        if (rule.backup && rule.backup->pc)
            warn(lines[i], "backup", destinations.unconfigured(*rule.backup->pc, rule.backup->ssn));
        if (const auto shadow = shadowing_rule(table, gtt::RuleIndex{i}))
            diagnostics.warning(lines[i], fmt::format("the rule can never match: that on line {} "
                                                      "takes all that it would, and comes first",
                                                      lines[raw(*shadow)]));
    }
}

} // namespace tools::config
