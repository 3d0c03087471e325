// The rest of a command's line: fields by position, then any of the form name=value.
#pragma once

#include "gct/base/text_file.hpp"
#include "scp/dsi/messages/fields.hpp"

namespace tools::config {

/// Returns the index of `text` in `choices`, such as "first|best". Throws InputError.
std::uint32_t parse_choice(std::string_view text, std::string_view what, std::string_view choices);

/// Each method throws InputError.
class Arguments : public Fields {
public:
    using Named = std::vector<std::pair<std::string_view, std::string_view>>;
    explicit Arguments(std::string_view text);
    explicit Arguments(Named named) : Fields({}), named_(std::move(named)) {}

    /// Removes that named value, and gives it.
    std::optional<std::string_view> read_text(std::string_view name);
    /// Takes it only if it has this value.
    bool read_if(std::string_view name, std::string_view value);
    std::optional<std::uint32_t> read_number(std::string_view name, std::uint32_t maximum);
    std::optional<std::uint32_t> read_choice(std::string_view name, std::string_view choices);
    /// Sets each of these fields that is named.
    void read_fields(std::span<const sccp::dsi::Field> fields, sccp::MutableBytes area);

    [[nodiscard]] bool has_names() const { return !named_.empty(); }
    [[nodiscard]] bool has(std::string_view name) const;
    /// Each name that nothing took, in quotes, with any name that may have been meant.
    [[nodiscard]] std::vector<std::string> unused() const;
    /// Refuses any field or name that nothing took.
    void finish() const;

private:
    [[nodiscard]] Named::const_iterator find(std::string_view name) const;

    Named named_;
    std::vector<std::string> asked_;
};

} // namespace tools::config
