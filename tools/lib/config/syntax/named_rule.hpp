// A rule as name=value words: the form of SCCP_RULE, of `sccpctl add rule` and of a row of CSV.
#pragma once

#include "tools/lib/config/syntax/arguments.hpp"
#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

using NamedValues = std::vector<std::pair<std::string, std::string>>;

/// Every name, in the order of the columns of an export.
std::span<const std::string_view> rule_names();

struct RuleDefaults {
    /// Whether the rule is a best-match one even if nothing in it needs that.
    bool best = true;
    /// Only its pattern and conditions count, as when it is to be removed.
    bool name_only = false;
};

/// Takes source=, if it is there.
sccp::gtt::Scope read_scope(Arguments& arguments);
/// The parameters of a GTT_ADD. Throws InputError.
Octets read_named_rule(Arguments& arguments, const NodeProfile& profile,
                       RuleDefaults defaults = {});

/// Words that read_named_rule makes this very rule of. One that no pattern expresses has `raw`.
NamedValues named_values_of(const sccp::gtt::Rule& rule, const NodeProfile& profile);

/// Those of its words that a DSI rule cannot have, each after a space: the ones that are part of
/// its name, and the rest.
std::string selection_of(const sccp::gtt::Rule& rule);
std::string effects_of(const sccp::gtt::Rule& rule, sccp::wire::Variant variant);

} // namespace tools::config
