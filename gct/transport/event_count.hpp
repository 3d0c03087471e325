// Lets receivers sleep until a queue has a message, on a futex whose low bit marks a waiter.
//
// A receiver sets the bit and then checks the queue; a sender publishes and then checks the bit.
// All four steps are sequentially consistent, so at least one of the two sees the other.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace gct {

class EventCount {
public:
    explicit EventCount(std::atomic<std::uint32_t>& word) : word_(&word) {}

    /// Sets the waiter bit, and returns the key for `wait`.
    std::uint32_t prepare_wait() { return word_->fetch_or(1) | 1U; }

    /// Returns at once if notified since prepare_wait. False if a signal handler ran.
    bool wait(std::uint32_t key, std::chrono::nanoseconds at_most);

    void notify_all() {
        if ((word_->load() & 1U) != 0) wake_all();
    }

private:
    void wake_all();

    std::atomic<std::uint32_t>* word_;
};

} // namespace gct
