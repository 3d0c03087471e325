// The calling process's tie to the environment, made on first use.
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

/// Null when there is no running environment. After a fork, or a restart of gctload, this joins
/// anew.
inline Attachment* attachment() {
    Attachment* current = detail::current.load(std::memory_order_acquire);
    return current != nullptr && current->transport.running() ? current : detail::attach();
}

/// Why this thread last got null.
const char* attach_error();

} // namespace gct
