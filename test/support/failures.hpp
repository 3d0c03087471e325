// A module's log of routing failures and syntax errors.
#pragma once

#include "test/support/test_module.hpp"

namespace test {

/// One line, so that a whole log compares as one string. `type` is the message type on the wire.
inline std::string logged(unsigned reason, unsigned type, unsigned pc = peer_pc) {
    return fmt::format("reason {}, message type {}, PC {}\n", reason, type, pc);
}

/// The whole log, from SCPX_MSG_R_FAILURE, as such lines.
inline std::string failures_of(TestModule& node) {
    std::string lines;
    for (unsigned number = 0;;) {
        const Hex area = node.ask(SCPX_MSG_R_FAILURE, be(number + 1, 4)).parameters;
        const auto field = [&](std::size_t offset, std::size_t size) {
            return std::stoul(area.substr(2 * offset, 2 * size), nullptr, 16);
        };
        number = field(SCPXMO_R_FAILURE_number, SCPXMS_R_FAILURE_number);
        if (number == 0) return lines;
        lines += logged(field(SCPXMO_R_FAILURE_reason, SCPXMS_R_FAILURE_reason),
                        field(SCPXMO_R_FAILURE_msg_type, SCPXMS_R_FAILURE_msg_type),
                        field(SCPXMO_R_FAILURE_spc, SCPXMS_R_FAILURE_spc));
    }
}

} // namespace test
