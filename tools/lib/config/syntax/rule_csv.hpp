// Rules as a CSV file: a row for each, under a row of the names that SCCP_RULE takes.
#pragma once

#include "tools/lib/config/syntax/named_rule.hpp"

namespace tools::config {

/// Each request has its line. They are of use only if no error was noted.
std::vector<Request> read_rule_csv(std::string contents, const NodeProfile& profile,
                                   Diagnostics& diagnostics);

/// With the columns that any rule needs.
std::string write_rule_csv(const std::vector<Item>& rules, const NodeProfile& profile);

} // namespace tools::config
