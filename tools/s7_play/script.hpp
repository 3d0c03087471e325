// The steps of an s7_play script, as parsed.
#pragma once

#include "gct/base/text_file.hpp"
#include "msg.h"

#include <chrono>

namespace tools {

struct ScriptStep {
    enum class Kind : std::uint8_t { send, send_and_wait, wait_for_type, delay };

    std::size_t line = 0;
    Kind kind = Kind::send;
    HDR header{};
    unsigned instance = 0;
    std::vector<std::uint8_t> parameters;
    std::chrono::milliseconds delay{0};
};

std::vector<ScriptStep> parse_script(std::string contents, Diagnostics& diagnostics);

} // namespace tools
