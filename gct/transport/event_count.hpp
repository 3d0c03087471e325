// Sleeping until a queue has something, on a futex whose low bit says that someone may be asleep.
//
// A receiver arms the bell and then looks at the queue; a sender publishes and then looks at the
// bell. All four steps are sequentially consistent, so one of the two sees the other.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace gct {

class EventCount {
public:
    explicit EventCount(std::atomic<std::uint32_t>& word) : word_(&word) {}

    /// Gives the ticket for sleep.
    std::uint32_t prepare_wait() { return word_->fetch_or(1) | 1U; }

    /// Returns at once if the bell has rung since arm. False if a signal handler ran.
    bool wait(std::uint32_t key, std::chrono::nanoseconds at_most);

    void notify_all() {
        if ((word_->load() & 1U) != 0) wake_all();
    }

private:
    void wake_all();

    std::atomic<std::uint32_t>* word_;
};

} // namespace gct
