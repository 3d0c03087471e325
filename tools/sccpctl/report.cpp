// Renders a report as aligned text or as JSON.
#include "tools/sccpctl/report.hpp"

#include "gct/base/values.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace tools::ctl {
namespace {

using Json = nlohmann::ordered_json;
using Rows = std::vector<std::vector<std::string>>;

struct AsText {
    std::string operator()(std::monostate /*absent*/) const { return ""; }
    std::string operator()(bool flag) const { return flag ? "yes" : "no"; }
    std::string operator()(std::uint64_t number) const { return std::to_string(number); }
    std::string operator()(double number) const { return fmt::format("{:.1f}", number); }
    std::string operator()(const std::string& text) const { return printable(text); }
};

struct AsJson {
    Json operator()(std::monostate /*absent*/) const { return nullptr; }
    Json operator()(const auto& value) const { return value; }
};

std::string aligned(const Rows& rows, std::string_view indent) {
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(row.size());
        for (std::size_t i = 0; i < row.size(); ++i)
            widths[i] = std::max(widths[i], row[i].size());
    }
    std::string text;
    for (const auto& row : rows) {
        std::string line{indent};
        for (std::size_t i = 0; i < row.size(); ++i)
            line += fmt::format("{:<{}}  ", row[i], widths[i]);
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

Rows table_of(const std::vector<Record>& records) {
    if (records.empty()) return {{"none"}};
    Rows rows(1);
    for (const Cell& cell : records.front())
        rows[0].push_back(upper(cell.name));
    for (const Record& record : records) {
        rows.emplace_back();
        for (const Cell& cell : record)
            rows.back().push_back(std::visit(AsText{}, cell.value));
    }
    return rows;
}

Rows pairs_of(const Record& record) {
    Rows rows;
    for (const Cell& cell : record)
        if (cell.value.index() != 0) rows.push_back({cell.name, std::visit(AsText{}, cell.value)});
    return rows;
}

Json object_of(const Record& record) {
    Json object = Json::object();
    for (const Cell& cell : record)
        object[cell.name] = std::visit(AsJson{}, cell.value);
    return object;
}

} // namespace

std::string Report::text() const {
    std::string text;
    for (const Section& section : sections_) {
        if (!section.name.empty()) text += section.name + ":\n";
        text += aligned(section.is_list ? table_of(section.rows) : pairs_of(section.rows.front()),
                        section.name.empty() ? "" : "  ");
    }
    return text;
}

std::string Report::json() const {
    Json all = Json::object();
    for (const Section& section : sections_) {
        if (section.is_list) {
            Json& rows = all[section.name] = Json::array();
            for (const Record& row : section.rows)
                rows.push_back(object_of(row));
        } else if (section.name.empty()) {
            all.update(object_of(section.rows.front()));
        } else {
            all[section.name] = object_of(section.rows.front());
        }
    }
    return all.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n";
}

} // namespace tools::ctl
