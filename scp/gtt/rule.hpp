// A translation rule as it is configured (DSI manual 2.7).
#pragma once

#include "scp/gtt/edit.hpp"
#include "scp/gtt/selector.hpp"

#include <vector>

namespace sccp::gtt {

/// A rule's place in the table.
enum class RuleIndex : std::uint32_t {};

enum class ShareTableId : std::uint16_t {};

/// Which origins a rule serves.
enum class Scope : std::uint8_t { any, local, remote };

/// What one digit of a mask does to its digit (base algorithm) or its part (enhanced).
enum class Operation : std::uint8_t { match, ignore, keep, insert, match_last };

enum class Action : std::uint8_t { translate, refuse, drop };

/// What a rule may do that a DSI rule cannot.
struct RuleExtensions {
    Selector selector;
    std::vector<Edit> edits; ///< in turn, on the digits that the translation has made
    /// For a calling address that is routed on SSN, in place of its point code.
    Digits calling_digits;
    TitleForm calling_form = TitleForm::none;
    GtHeader calling_header{};
    Action action = Action::translate;
    std::optional<std::uint8_t> cause; ///< of a refusal

    [[nodiscard]] bool empty() const {
        return selector == Selector{} && edits.empty() && calling_form == TitleForm::none &&
               action == Action::translate && !cause;
    }
};

/// In a rule's options: what it translates, and then cannot be routed, goes to the partner.
inline constexpr std::uint16_t partner_option = 1;

/// How a rule is chosen.
enum class Matching : std::uint8_t {
    dsi,
    best,     ///< the more digits it compares the better, and its SSN must be the input's
    any_kind, ///< the same, whatever the form, type, plan and nature of the title
};

/// The addresses and the mask are views. Digits of their titles may include the separator.
struct Rule {
    Address target;
    Bytes mask; ///< packed like digits; empty to match every digit
    Address primary;
    std::optional<Address> backup;
    std::optional<ShareTableId> primary_table;
    std::optional<ShareTableId> backup_table;
    RoutingId routing_id = RoutingId::none;
    Scope scope = Scope::any;
    std::uint16_t options = 0;
    /// The variable part ends where the digits after it first occur.
    bool shortest_match = false;
    /// Among rules that match equally well, the lowest wins. By default it is the rule's index,
    /// though never below an order that has been given.
    std::optional<std::uint32_t> order;
    Matching matching = Matching::dsi;
    RuleExtensions extensions{}; ///< empty in a DSI rule
};

struct RuleOptions {
    std::uint8_t separator = 0xe;
    /// Compare only the translation type and the numbering plan, not the form and the nature.
    bool ignore_form = false;
    /// The result has the national bit of the input, not of the rule.
    bool keep_national = false;
};

} // namespace sccp::gtt
