// What a config.txt asks for, as the messages that will ask it of each SCCP module.
#pragma once

#include "gct/base/text_file.hpp"
#include "tools/lib/config/syntax/request.hpp"

#include <filesystem>
#include <map>

namespace tools::config {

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
