// The SIGTRAN commands, of the form VERB:KEY=value,KEY=value;
#pragma once

#include "tools/lib/config/configuration.hpp"
#include "tools/lib/config/syntax/arguments.hpp"

namespace tools::config {

/// The commands refer to each other in any order, so they are stored until the file has been read.
class LinkCommands {
public:
    static std::span<const std::string_view> verbs();

    /// Throws InputError.
    void add(std::size_t line, const std::string& verb, std::string_view rest);
    void add_user(unsigned network, std::uint32_t service, sccp::ModuleId module) {
        users_.emplace_back(network, service, module);
    }

    /// Returns the requests for the link task; there are none if the file has no link.
    [[nodiscard]] Context resolve(const std::map<unsigned, Context>& contexts,
                                  Diagnostics& diagnostics) const;

private:
    struct Line {
        std::size_t number;
        std::string verb;
        std::string fields; ///< name=value pairs, separated by spaces
    };

    std::vector<Line> lines_;
    std::vector<std::tuple<unsigned, std::uint32_t, sccp::ModuleId>> users_;
};

} // namespace tools::config
