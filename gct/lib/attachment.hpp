// The calling process's membership of the environment, which begins on first use.
#pragma once

#include "gct/transport/segment.hpp"
#include "gct/transport/transport.hpp"

namespace gct {

struct Attachment {
    explicit Attachment(Attachment* previous);

    Segment segment;
    Transport transport;
    std::chrono::nanoseconds spin;
    /// Attachments are never destroyed: other threads may still point into an old mapping.
    Attachment* earlier;
};

namespace detail {
extern std::atomic<Attachment*> current;
Attachment* attach();
} // namespace detail

/// Returns null if no environment is running. Joins again after a fork or a restart of gctload.
inline Attachment* attachment() {
    Attachment* current = detail::current.load(std::memory_order_acquire);
    return current != nullptr && current->transport.running() ? current : detail::attach();
}

/// Why attachment() last returned null on this thread.
const char* attach_error();

} // namespace gct
