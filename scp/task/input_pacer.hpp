// Decides, between two messages, whether the task reads its queue or first serves a backlog.
//
// A sender that is only a little faster than a reader would fill any backlog in the end. Leaving
// the sender's messages in the queue slows it down instead, since its getm fails. That holds up all
// input, so it is done only for a reader that is draining a long backlog quickly: each message that
// the reader is sent allows 50 microseconds of deferral. A stopped reader allows none.
#pragma once

#include "scp/dsi/output/backlog.hpp"

#include <chrono>

namespace sccp {

class InputPacer {
public:
    using Clock = std::chrono::steady_clock;

    enum class Pace : std::uint8_t {
        wait_for_input, ///< no reader with a backlog is active
        poll_input,     ///< such a reader is active, and will soon have room
        defer_input,    ///< and its backlog is long
    };

    Pace decide(const dsi::Backlog& backlog, Clock::time_point now);

private:
    struct Reader {
        std::uint64_t drained = 0;
        Clock::time_point active_until;
    };

    std::array<Reader, 256> readers_{};
};

} // namespace sccp
