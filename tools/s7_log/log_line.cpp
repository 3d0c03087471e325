#include "tools/s7_log/log_line.hpp"

#include "scp/dsi/fields.hpp"
#include "scp/dsi/names.hpp"
#include "scp/wire/octets.hpp"
#include "tools/common/message_text.hpp"

#include <fmt/core.h>

namespace tools {
namespace {

namespace dsi = sccp::dsi;

std::string event_details(const HDR& header, sccp::Bytes area) {
    std::string text = header.id != 0 ? fmt::format(" id={}", header.id) : "";
    if (!area.empty())
        text += fmt::format(" cause={} ({})", area[0], dsi::failure_text(header.status, area[0]));
    if (area.size() >= 5)
        text += fmt::format(" pc={} ssn={}", sccp::wire::load(&area[1], 3), area[4]);
    if (area.size() == 6) text += fmt::format(" remaining={}", area[5]);
    if (area.size() >= 7) text += fmt::format(" priority={} congestion={}", area[5], area[6]);
    return text;
}

/// Empty for a message that has no words.
std::string in_words(const HDR& header, sccp::Bytes area) {
    switch (header.type) {
    case SCP_MSG_ERROR_IND:
        if (const auto name = dsi::software_event_name(header.status); !name.empty())
            return fmt::format("SCCP Software event : {}", name);
        break;
    case SCP_MSG_MAINT_IND:
        if (const auto name = dsi::maintenance_event_name(header.status); !name.empty())
            return fmt::format("SCCP Maintenance event : {}{}", name, event_details(header, area));
        break;
    case MGT_MSG_EVENT_IND:
        if (header.status == ERR_NO_SDLSIG)
            return fmt::format(
                "Management event : ERR_NO_SDLSIG (module 0x{:02x} has lost messages)", header.src);
        break;
    case SYS_MSG_CONGESTION:
        return fmt::format("System congestion : partition {} is {}", header.id,
                           header.status != 0 ? "congested" : "clear");
    default: break;
    }
    return {};
}

/// Empty for a message that is no trace.
std::string opened_trace(const HDR& header, sccp::Bytes area, std::uint32_t mask) {
    namespace field = dsi::trace;
    if ((header.type != MGT_MSG_TRACE_EV && header.type != MGT_MSG_SEL_TRACE) ||
        area.size() < field::msg_data.offset)
        return {};
    HDR traced{};
    traced.type = field::type.as<u16>(area);
    traced.id = field::id.as<u16>(area);
    traced.src = field::src.as<u8>(area);
    traced.dst = field::dest.as<u8>(area);
    traced.status = field::status.as<u8>(area);
    sccp::Bytes data = area.subspan(field::msg_data.offset);
    data = data.first(std::min<std::size_t>(data.size(), field::len.in(area)));
    const std::string time = (mask & log_option::trace_time) != 0
                                 ? fmt::format("{:08x} ", field::timestamp.in(area))
                                 : "";
    return "T " + time + log_form(traced, data, mask & ~(show::response | show::error));
}

} // namespace

std::string log_lines(const HDR& header, unsigned instance, sccp::Bytes parameters,
                      std::uint32_t mask, std::string_view time) {
    std::string text = (mask & log_option::words) != 0 ? in_words(header, parameters) : "";
    if (text.empty() && (mask & log_option::open_traces) != 0)
        text = opened_trace(header, parameters, mask);
    const auto line = [&](const std::string& rest) {
        return fmt::format("S7L:{}I{:04x} {}\n", time, instance, rest);
    };
    const bool hex = text.empty() || (mask & log_option::always_hex) != 0;
    return (text.empty() ? "" : line(text)) + (hex ? line(log_form(header, parameters, mask)) : "");
}

} // namespace tools
