// What a config.txt asks for, as the messages that will ask it of each SCCP module.
#pragma once

#include "scp/wire/variant.hpp"
#include "tools/common/text_file.hpp"

#include <map>

namespace tools::config {

using Octets = std::vector<std::uint8_t>;

struct Request {
    std::size_t line = 0;
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    Octets parameters;
};

/// One SCCP module: a network context.
struct Context {
    sccp::ModuleId module{};
    sccp::wire::Variant variant;
    /// In an order that the module accepts, starting with CONFIG.
    std::vector<Request> requests;
};

struct Configuration {
    std::map<unsigned, Context> contexts;
};

/// Checks the whole file. The result is of use only if no error was noted.
Configuration parse(std::string contents, Diagnostics& diagnostics);

} // namespace tools::config
