// A command's output, which can be printed as tables or as JSON.
#pragma once

#include "scp/wire/text.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tools::ctl {

/// A named value. An absent value is null in JSON, and omitted or blank in text.
struct Cell {
    std::string name;
    std::variant<std::monostate, bool, std::uint64_t, double, std::string> value;

    Cell(std::string_view given_name, bool flag) : name(given_name), value(flag) {}
    Cell(std::string_view given_name, double number) : name(given_name), value(number) {}
    Cell(std::string_view given_name, std::string_view text)
        : name(given_name), value(std::string{text}) {}
    Cell(std::string_view given_name, const char* text)
        : Cell(given_name, std::string_view{text}) {}
    /// A point code is a number in the first network, and text such as "1:200" in any other.
    Cell(std::string_view given_name, sccp::PointCode pc)
        : name(given_name), value(std::uint64_t{sccp::raw(pc)}) {
        if (network_of(pc) != sccp::NetworkId::first) value = sccp::wire::to_string(pc);
    }
    template <typename Number>
    requires std::is_integral_v<Number> || std::is_enum_v<Number> Cell(std::string_view given_name,
                                                                       Number number)
        : name(given_name), value(static_cast<std::uint64_t>(number)) {}
    template <typename Value>
    Cell(std::string_view given_name, const std::optional<Value>& maybe) : name(given_name) {
        if (maybe) value = Cell{given_name, *maybe}.value;
    }
};

using Record = std::vector<Cell>;

class Report {
public:
    /// Adds one record. If `name` is empty, the cells are at the top level.
    Report& record(std::string name, Record cells) {
        sections_.push_back({std::move(name), false, {std::move(cells)}});
        return *this;
    }
    /// @pre Every row has the same cell names.
    Report& list(std::string name, std::vector<Record> rows) {
        sections_.push_back({std::move(name), true, std::move(rows)});
        return *this;
    }

    /// The text has no control characters other than newlines.
    [[nodiscard]] std::string text() const;
    /// One line of ASCII.
    [[nodiscard]] std::string json() const;

private:
    struct Section {
        std::string name;
        bool is_list;
        std::vector<Record> rows;
    };
    std::vector<Section> sections_;
};

} // namespace tools::ctl
