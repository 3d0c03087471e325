// What s7_log prints for a message.
#pragma once

#include "msg.h"
#include "sccp/variant.hpp"

#include <optional>
#include <string>

namespace tools {

/// The low bits of the option mask. The high ones are in message_text.hpp.
namespace log_option {
inline constexpr std::uint32_t words = 0x01;      ///< describe events in words
inline constexpr std::uint32_t always_hex = 0x02; ///< also show events in hexadecimal
inline constexpr std::uint32_t open_traces = 0x04;
inline constexpr std::uint32_t trace_time = 0x08;
inline constexpr std::uint32_t module_names = 0x10;
inline constexpr std::uint32_t default_value = 0xaf0d;
} // namespace log_option

/// The message that a trace quotes, or the received message itself if that is not a trace.
struct LoggedMessage {
    HDR header;
    sccp::Bytes parameters;
    std::optional<std::uint32_t> traced_at;
};
LoggedMessage unwrap_trace(const HDR& header, sccp::Bytes parameters);

/// Returns whole lines. `time` is empty, or ends in a space. `decode` adds a line of decoded SCCP.
std::string log_lines(const HDR& header, unsigned instance, sccp::Bytes parameters,
                      std::uint32_t mask, std::string_view time,
                      std::optional<sccp::wire::Variant> decode = {});

} // namespace tools
