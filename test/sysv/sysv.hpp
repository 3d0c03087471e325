// A second, minimal GCT environment, on System V IPC: buffers in shared memory, and their handles
// in message queues, one for each module and one for the free buffers. It shows that our programs
// need only the classic calls, and is the baseline of the benchmarks.
#pragma once

#include "msg.h"

#include <array>
#include <cstdint>

namespace sysv {

struct Buffer {
    std::uint32_t instance;
    MSG message;
};

struct Segment {
    static constexpr std::uint32_t buffer_count = 1000;

    int free_queue;
    std::array<int, 256> queues; ///< -1 for a module that is not declared
    std::array<Buffer, buffer_count> buffers;
};

struct Handle {
    long type = 1;
    std::uint32_t index = 0;
};

/// Holds the id of the shared memory.
inline constexpr const char* variable = "GCT_SYSV";

} // namespace sysv
