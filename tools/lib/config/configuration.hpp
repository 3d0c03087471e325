// What a config.txt asks for, as the messages that will ask it of each SCCP module.
#pragma once

#include "gct/base/text_file.hpp"
#include "sccp/variant.hpp"

#include "ss7_inc.h"

#include <array>
#include <filesystem>
#include <map>

namespace tools::config {

using Octets = std::vector<std::uint8_t>;

struct Request {
    std::size_t line = 0;
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    Octets parameters;
};

inline constexpr std::array<std::uint8_t, 4> context_modules{SCP_TASK_ID, 0x36, 0x37, 0x38};

/// The CONFIG of a line that leaves out all that it can.
Octets default_config(unsigned context);
/// User In Service, or Out Of Service.
Request service_request(sccp::Ssn ssn, bool in_service, bool extended = false);
/// The digit that parts the sections of a rule.
std::uint8_t separator_of(sccp::Bytes config);

/// One SCCP module: a network context.
struct Context {
    sccp::ModuleId module{};
    sccp::wire::Variant variant;
    /// In an order that the module accepts, starting with CONFIG.
    std::vector<Request> requests;
};

struct Configuration {
    std::map<unsigned, Context> contexts;
    /// For the link task, after the contexts. It has no requests if the file has no links.
    Context links;
};

/// Whether to warn of rules that are valid, but probably not what was meant.
enum class Advice : bool { off, on };

/// Checks the whole file. The result is of use only if no error was noted. The files that it names
/// are looked for in `folder`.
Configuration parse(std::string contents, Diagnostics& diagnostics, Advice advice = Advice::off,
                    std::optional<std::filesystem::path> folder = {});

} // namespace tools::config
