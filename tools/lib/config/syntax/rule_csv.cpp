// Reads and writes rules as CSV, and detects the damage that spreadsheets do to numbers.
#include "tools/lib/config/syntax/rule_csv.hpp"

#include "gct/base/csv.hpp"
#include "scp/gtt/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tools::config {
namespace {

/// The argument name of each column; `comment_column` for a comment, and empty if it has no name.
using Columns = std::vector<std::string_view>;
constexpr std::string_view comment_column = "comment";

bool is_comment_column(const std::string& name) {
    return name.starts_with("COMMENT") || name.starts_with("REMARK") || name.starts_with("NOTE");
}

/// Some programs write 6 as 6.0. Digits are left to be refused, as they may have lost a leading 0.
std::string_view without_decimal_point(std::string_view cell, std::string_view column) {
    const bool is_whole =
        cell.ends_with(".0") && cell.find_first_not_of("0123456789") == cell.size() - 2;
    return is_whole && !column.ends_with("digits") ? cell.substr(0, cell.size() - 2) : cell;
}

Columns read_columns(const Row& row) {
    const auto names = rule_names();
    Columns columns;
    for (std::string cell : row) {
        std::ranges::replace(cell, ' ', '_');
        const std::string name = upper(cell);
        const auto found = std::ranges::find(names, name, upper);
        if (found != names.end() && std::ranges::count(columns, *found) != 0)
            throw InputError("there are two columns " + in_quotes(cell));
        if (found == names.end() && !name.empty() && !name.starts_with('#') &&
            !is_comment_column(name))
            throw InputError("unknown column " + in_quotes(cell) + suggestion(cell, names) +
                             " (the first row must name the columns; one called comment, or "
                             "starting with #, is passed over)");
        columns.push_back(found != names.end() ? *found : name.empty() ? "" : comment_column);
    }
    return columns;
}

/// Detects a number such as 4.47E+11, whose last digits a spreadsheet has discarded.
bool is_rounded(std::string_view cell) {
    const std::size_t exponent = upper(cell).find("E+");
    return exponent != std::string::npos && exponent != 0 && exponent + 2 < cell.size() &&
           cell.find_first_not_of("0123456789.,Ee+") == std::string_view::npos &&
           (exponent == 1 || cell[1] == '.' || cell[1] == ',');
}

Arguments arguments_in(const Row& row, const Columns& columns) {
    Arguments::Named values;
    for (std::size_t i = 0; i < row.size(); ++i) {
        if (row[i].empty() || (i < columns.size() && columns[i] == comment_column)) continue;
        if (i >= columns.size() || columns[i].empty())
            throw InputError(
                fmt::format("column {} has {}, but no name", i + 1, in_quotes(row[i])));
        if (is_rounded(row[i]))
            throw InputError(
                fmt::format("the spreadsheet has rounded {} to {}: format that column as text",
                            columns[i], in_quotes(row[i])));
        values.emplace_back(columns[i], without_decimal_point(row[i], columns[i]));
    }
    return Arguments{values};
}

} // namespace

std::vector<Request> read_rule_csv(std::string contents, const NodeProfile& profile,
                                   Diagnostics& diagnostics) {
    std::vector<Request> rules;
    Columns columns;
    bool begun = false;
    for_each_row(std::move(contents), diagnostics, [&](std::size_t line, const Row& row) {
        if (!std::exchange(begun, true)) {
            columns = read_columns(row);
            return;
        }
        if (columns.empty()) return; // the header row had an error
        Arguments arguments = arguments_in(row, columns);
        if (!arguments.has_names()) return; // only a comment
        if (rules.size() == gtt::max_rules)
            throw InputError("there may be at most 1000000 translations");
        rules.push_back({line, SCP_MSG_GTT_ADD, 0, read_named_rule(arguments, profile)});
        arguments.finish();
    });
    if (!begun && !diagnostics.failed()) diagnostics.error(0, "the file has no rows");
    return rules;
}

std::string write_rule_csv(const std::vector<Item>& rules, const NodeProfile& profile) {
    std::vector<NamedValues> all;
    std::set<std::string, std::less<>> used{"id", "match", "digits", "to_pc"};
    for (const Item& item : rules)
        for (const auto& value : all.emplace_back(named_values_of(profile.rule(item), profile)))
            used.insert(value.first);
    Row names;
    for (const std::string_view name : rule_names())
        if (used.contains(name)) names.emplace_back(name);

    std::string text = csv_line(names);
    for (NamedValues& values : all) {
        Row row(names.size());
        for (auto& [name, value] : values)
            row[std::size_t(std::ranges::find(names, name) - names.begin())] = std::move(value);
        text += csv_line(row);
    }
    return text;
}

} // namespace tools::config
