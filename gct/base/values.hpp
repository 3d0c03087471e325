// Numbers, octets and words as people type them.
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tools {

/// An error in a file or on a command line. The text says what is wrong; the catcher adds where.
struct InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// `what` names the value in the InputError that these throw.

/// Decimal, or hexadecimal after 0x.
std::uint32_t parse_number(std::string_view text, std::string_view what, std::uint32_t minimum,
                           std::uint32_t maximum);
/// Hexadecimal with no prefix.
std::uint32_t parse_hex(std::string_view text, std::string_view what, std::uint32_t maximum);
sccp::ModuleId parse_module(std::string_view text, std::string_view what);
/// Two hexadecimal digits an octet.
std::vector<std::uint8_t> parse_octets(std::string_view text, std::string_view what);

std::optional<std::uint8_t> hex_digit(char c);
std::string to_hex(sccp::Bytes octets);
/// Such as 0x33.
std::string to_string(sccp::ModuleId module);
/// There is always one part more than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string upper(std::string_view text);

/// Escapes every octet that is not printable ASCII, so that a terminal cannot act on it.
std::string printable(std::string_view text);
/// As `printable`, but in quotes, and cut short if the text is long.
std::string in_quotes(std::string_view text);

/// "; did you mean X?" when one of `known` is close to the word, and otherwise nothing.
std::string suggestion(std::string_view word, std::span<const std::string_view> known);

} // namespace tools
