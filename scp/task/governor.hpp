// Keeps a module that reads too slowly, or not at all, from taking the buffers of all the others.
//
// Once a pool is congested, a module may have as many messages waiting as there are buffers free.
// At that limit SCCP waits for it, since most often it only needs a turn on a processor. A module
// that uses up its time is behind: it is waited for no more, and its traffic is shed by priority
// until it has caught up.
#pragma once

#include "gct/client/mailbox.hpp"

#include <array>

namespace sccp {

class Governor {
public:
    /// True while a pool is congested.
    bool begin_message() {
        const bool pressed = gct::pools_congested();
        if (!pressed && used_) forget();
        return pressed;
    }

    bool has_room(ModuleId module, std::uint8_t priority);

private:
    using Duration = std::chrono::nanoseconds;
    static constexpr Duration most_patience = std::chrono::milliseconds{100};

    struct Reader {
        Duration patience = most_patience; ///< none once it is behind
        std::size_t granted = 0;           ///< messages that it may have before the next look
    };

    void forget();
    static void wait_for(ModuleId module, Reader& reader, std::size_t waiting);

    std::array<Reader, 256> readers_{};
    bool used_ = false;
};

} // namespace sccp
