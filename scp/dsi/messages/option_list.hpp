// The options of scp_opt.h, each described once for the module, config.txt and sccpctl.
#pragma once

#include "sccp/variant.hpp"
#include "scp_ext.h"

#include <optional>
#include <string>
#include <vector>

namespace sccp::dsi {

/// What a list of options applies to. The values are the SCPXO_ constants.
enum class Subject : std::uint8_t { node, network, point, remote, subsystem, nid };
inline constexpr std::size_t subject_count = raw(Subject::nid) + 1;

struct Option {
    enum class Form : std::uint8_t {
        number,
        code,   ///< a number that is shown in hexadecimal
        choice, ///< 1 for the first of `choices`
        pc,     ///< a point code, with its network number
        own_pc, ///< a local point code in the network that the list describes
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
    std::string_view choices{}; ///< separated by |

    [[nodiscard]] bool is_key() const { return name < SCPXON_LONGEST_MATCH; }
};

/// Returns the subject's options. The keys, which identify one instance of it, come first.
std::vector<const Option*> options_of(Subject subject);

class OptionList {
public:
    struct Value {
        const Option* option;
        std::uint32_t number = 0;
        std::string digits{};
    };

    explicit OptionList(Subject subject) : subject_(subject) {}
    /// Returns nothing for a malformed list, a missing key, an unknown name or a bad value.
    static std::optional<OptionList> read(std::uint32_t subject, Bytes list);

    /// Returns false, adding nothing, for an invalid or repeated value. A flag of 0 is not stored.
    bool add(Value value);
    /// Returns the canonical encoding: equivalent lists give equal octets.
    [[nodiscard]] std::vector<std::uint8_t> coded() const;
    [[nodiscard]] OptionList keys_alone() const;
    [[nodiscard]] bool is_blank() const {
        return values_.empty() || values_.back().option->is_key();
    }
    /// Returns a number that is unique to this subject and these keys.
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

/// Returns the variant that SCPXON_VARIANT names, or nothing if the list lacks that option.
std::optional<wire::Variant> variant_in(const OptionList& network);

} // namespace sccp::dsi
