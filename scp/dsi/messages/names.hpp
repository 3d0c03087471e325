// The mnemonics of the DSI codes. Each function returns "" for an unknown code.
#pragma once

#include <cstdint>
#include <string_view>

namespace sccp::dsi {

std::string_view maintenance_event_name(std::uint8_t code);
std::string_view software_event_name(std::uint8_t code);
std::string_view status_name(std::uint8_t code);

/// Such as "N-UNITDATA request", and "called".
std::string_view primitive_name(std::uint8_t type);
std::string_view parameter_name(std::uint8_t name);

/// Describes a maintenance event. `cause` is the event's first parameter octet.
std::string_view failure_text(std::uint8_t event, std::uint8_t cause);

} // namespace sccp::dsi
