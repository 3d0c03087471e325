// Formats a GCT message for logs and for scripts.
#include "gct/base/message_text.hpp"

#include "gct/base/values.hpp"

#include <fmt/core.h>

namespace tools {

std::string log_form(const HDR& header, sccp::Bytes parameters, std::uint32_t fields) {
    std::string text = "M";
    const auto add = [&](std::uint32_t field, char letter, std::uint32_t value, int width) {
        if ((fields & field) != 0) text += fmt::format(" {}{:0{}x}", letter, value, width);
    };
    add(show::type, 't', header.type, 4);
    add(show::id, 'i', header.id, 4);
    add(show::source, 'f', header.src, 2);
    add(show::destination, 'd', header.dst, 2);
    add(show::response, 'r', header.rsp_req, 4);
    add(show::status, 's', header.status, 2);
    add(show::error, 'e', header.err_info, 8);
    if ((fields & show::parameters) != 0 && !parameters.empty()) text += " p" + to_hex(parameters);
    return text;
}

std::string script_form(const HDR& header, unsigned instance, sccp::Bytes parameters) {
    return fmt::format("M-I{:04x}-t{:04x}-i{:04x}-f{:02x}-d{:02x}-s{:02x}-r{:04x}{}{}", instance,
                       header.type, header.id, header.src, header.dst, header.status,
                       header.rsp_req, parameters.empty() ? "" : "-p", to_hex(parameters));
}

} // namespace tools
