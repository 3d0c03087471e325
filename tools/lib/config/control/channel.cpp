// Checks a module's answers, and runs a module inside this process.
#include "tools/lib/config/control/channel.hpp"

#include "scp/dsi/messages/names.hpp"
#include "tools/lib/config/control/embedded_module.hpp"

#include <fmt/core.h>

#include <utility>

namespace tools::config {

Octets Channel::accepted(const Request& request, Answer answer) {
    if (answer.status == 0) return std::move(answer.parameters);
    throw Refused(fmt::format("the module refused message 0x{:04x} with {}{}", request.type,
                              dsi::status_name(answer.status),
                              answer.status == SCPE_BAD_MSG
                                  ? ": it is not configured, or is not this package's sccp"
                                  : ""));
}

LocalModule::LocalModule() : inside_(std::make_unique<EmbeddedModule>()) {}

LocalModule::LocalModule(const Context& context) : LocalModule() {
    for (const Request& request : context.requests)
        ask(request);
}

} // namespace tools::config
