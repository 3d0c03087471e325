// Parses and formats numbers, octets and words.
#include "gct/base/values.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

namespace tools {
namespace {

constexpr std::string_view hex_digits = "0123456789abcdef";

[[noreturn]] void refuse(std::string_view what, std::string_view text, const std::string& cause) {
    throw InputError(std::string{what} + " " + in_quotes(text) + " " + cause);
}

/// Returns nothing if the text is not a number, and UINT64_MAX if the number is too large.
std::optional<std::uint64_t> read_digits(std::string_view digits, int base) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
    if (error == std::errc::invalid_argument || end != digits.end()) return std::nullopt;
    return error == std::errc{} ? value : UINT64_MAX;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const std::size_t replaced = diagonal + (c == to[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::uint32_t parse_number(std::string_view text, std::string_view what, std::uint32_t minimum,
                           std::uint32_t maximum) {
    const bool hex = text.starts_with("0x") || text.starts_with("0X");
    const auto value = read_digits(text.substr(hex ? 2 : 0), hex ? 16 : 10);
    if (!value) refuse(what, text, "is not a number (decimal, or hexadecimal after 0x)");
    if (*value < minimum || *value > maximum)
        refuse(what, text,
               "is outside " + std::to_string(minimum) + " to " + std::to_string(maximum));
    return static_cast<std::uint32_t>(*value);
}

std::uint32_t parse_hex(std::string_view text, std::string_view what, std::uint32_t maximum) {
    const auto value = read_digits(text, 16);
    if (!value) refuse(what, text, "is not hexadecimal");
    if (*value > maximum) refuse(what, text, "is too large for the field");
    return static_cast<std::uint32_t>(*value);
}

sccp::ModuleId parse_module(std::string_view text, std::string_view what) {
    return sccp::ModuleId(parse_number(text, what, 0, UINT8_MAX));
}

std::vector<std::uint8_t> parse_octets(std::string_view text, std::string_view what) {
    if (text.size() % 2 != 0) refuse(what, text, "has an odd number of hexadecimal digits");
    std::vector<std::uint8_t> octets;
    for (std::size_t i = 0; i < text.size(); i += 2) {
        const auto octet = read_digits(text.substr(i, 2), 16);
        if (!octet) refuse(what, text, "is not hexadecimal at " + in_quotes(text.substr(i, 2)));
        octets.push_back(static_cast<std::uint8_t>(*octet));
    }
    return octets;
}

std::optional<std::uint8_t> hex_digit(char c) {
    const auto value = read_digits({&c, 1}, 16);
    return value ? std::optional{static_cast<std::uint8_t>(*value)} : std::nullopt;
}

std::string to_hex(sccp::Bytes octets) {
    std::string text;
    for (const std::uint8_t octet : octets) {
        text += hex_digits[octet >> 4U];
        text += hex_digits[octet & 0x0fU];
    }
    return text;
}

std::string to_string(sccp::ModuleId module) {
    const std::uint8_t octet = sccp::raw(module);
    return "0x" + to_hex({&octet, 1});
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
        end = text.find(separator);
        parts.push_back(text.substr(0, end));
    }
    return parts;
}

std::string upper(std::string_view text) {
    std::string result{text};
    for (char& c : result)
        if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
    return result;
}

std::string printable(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const auto octet = static_cast<std::uint8_t>(c);
        result += octet >= ' ' && octet <= '~' ? std::string(1, c) : "\\x" + to_hex({&octet, 1});
    }
    return result;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t max_size = 80;
    return "'" + printable(text.substr(0, max_size)) + (text.size() > max_size ? "...'" : "'");
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
    constexpr std::size_t max_size = 40;
    const std::string typed = upper(word.substr(0, max_size));
    std::string_view nearest;
    std::size_t minimum = typed.size() / 3 + 2;
    for (const std::string_view name : known) {
        const std::size_t distance = edit_distance(typed, upper(name));
        if (distance < minimum) {
            minimum = distance;
            nearest = name;
        }
    }
    return nearest.empty() ? "" : "; did you mean " + std::string{nearest} + "?";
}

} // namespace tools
