// Sending a configuration to its modules, and hearing what they say to it.
#pragma once

#include "gct/client/mailbox.hpp"
#include "tools/lib/config/configuration.hpp"

namespace tools {

/// The values are the status of API_MSG_CNF_IND.
enum class LoadResult : std::uint8_t { done, no_file, bad_file, refused, no_reply };

struct Loader {
    gct::Mailbox mailbox;
    std::chrono::seconds timeout;
    /// Gets each message sent and received, as a line. May be empty.
    std::function<void(const std::string&)> show;

    /// Refusals and silence are noted against the lines that they belong to.
    LoadResult load(const config::Context& context, Diagnostics& diagnostics) const;

    /// The link task may be started later, or not at all: its requests then wait in its queue.
    LoadResult load_links(const config::Context& links, Diagnostics& diagnostics) const;

private:
    void send(sccp::ModuleId module, const config::Request& request, bool confirm = true,
              std::uint8_t hclass = 0) const;
    [[nodiscard]] gct::Message await_confirmation(const config::Request& request,
                                                  std::chrono::seconds limit) const;
};

} // namespace tools
