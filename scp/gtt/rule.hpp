// A translation rule as it is configured (DSI manual 2.7).
#pragma once

#include "sccp/address.hpp"

namespace sccp::gtt {

/// A rule's place in the table.
enum class RuleIndex : std::uint32_t {};

enum class ShareTableId : std::uint16_t {};

/// Where the message being translated comes from. `internal` is SCCP itself.
enum class Origin : std::uint8_t { unknown, local, remote, internal };

/// Which origins a rule serves.
enum class Scope : std::uint8_t { any, local, remote };

/// What one digit of a mask does to its digit (base algorithm) or its part (enhanced).
enum class Operation : std::uint8_t { match, ignore, keep, insert, match_last };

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
};

struct Options {
    std::uint8_t separator = 0xe;
    /// Compare only the translation type and the numbering plan, not the form and the nature.
    bool ignore_form = false;
    /// The result has the national bit of the input, not of the rule.
    bool keep_national = false;
};

} // namespace sccp::gtt
