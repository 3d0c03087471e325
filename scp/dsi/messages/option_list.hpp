// The options of scp_opt.h, each described once for the module, config.txt and sccpctl.
#pragma once

#include "sccp/variant.hpp"
#include "scp_ext.h"

#include <optional>
#include <string>
#include <vector>

namespace sccp::dsi {

/// The values are those of SCPXO_.
enum class Subject : std::uint8_t { node, network, point, remote, subsystem, nid };
inline constexpr std::size_t subject_count = raw(Subject::nid) + 1;

struct Option {
    enum class Form : std::uint8_t {
        number,
        code,   ///< a number that is shown in hexadecimal
        choice, ///< 1 for the first of `choices`
        pc,     ///< with its network
        own_pc, ///< in the network that is being described
        nid,
        digits,
    };

    Subject subject;
    std::uint8_t name;
    std::string_view keyword;
    Form form = Form::number;
    std::uint32_t minimum = 0;
    std::uint32_t maximum = 1;
    std::size_t repeats = 1;
    std::string_view choices{}; ///< parted by |

    [[nodiscard]] bool is_key() const { return name < SCPXON_LONGEST_MATCH; }
};

/// Its keys come first.
std::vector<const Option*> options_of(Subject subject);

class OptionList {
public:
    struct Value {
        const Option* option;
        std::uint32_t number = 0;
        std::string digits{};
    };

    explicit OptionList(Subject subject) : subject_(subject) {}
    /// Nothing if it is malformed, lacks a key, or has an unknown name or a value out of range.
    static std::optional<OptionList> read(std::uint32_t subject, Bytes list);

    /// False, with nothing added, if the option may not have it. A switch that is off is left out.
    bool add(Value value);
    /// The same for all lists that mean the same.
    [[nodiscard]] std::vector<std::uint8_t> coded() const;
    [[nodiscard]] OptionList keys_alone() const;
    [[nodiscard]] bool is_blank() const {
        return values_.empty() || values_.back().option->is_key();
    }
    /// Tells it from the lists of all other subjects and keys.
    [[nodiscard]] std::uint64_t position() const;

    [[nodiscard]] Subject subject() const { return subject_; }
    [[nodiscard]] const std::vector<Value>& values() const { return values_; }
    [[nodiscard]] const Value* find(std::uint8_t name) const;
    [[nodiscard]] bool has(std::uint8_t name) const { return find(name) != nullptr; }
    template <typename Type>
    [[nodiscard]] Type get(std::uint8_t name, Type default_value = {}) const {
        return has(name) ? static_cast<Type>(find(name)->number) : default_value;
    }
    template <typename Type>
    [[nodiscard]] std::vector<Type> all(std::uint8_t name) const {
        std::vector<Type> found;
        for (const Value& value : values_)
            if (value.option->name == name) found.push_back(static_cast<Type>(value.number));
        return found;
    }

private:
    Subject subject_;
    std::vector<Value> values_; ///< in the order of the table
};

/// For SCPXON_VARIANT. Nothing if the list has none.
std::optional<wire::Variant> variant_in(const OptionList& network);

} // namespace sccp::dsi
