// Waiting without a system call, for as long as that pays.
#pragma once

#include <algorithm>
#include <chrono>

namespace gct {

/// One for each receiving thread. A spin that finds nothing (traffic has paused, or the sender
/// needs this very core) doubles the number of waits that go straight to sleep.
class Spinner {
public:
    /// Polls until `ready` gives true, or gives up.
    template <typename Ready>
    bool spin(std::chrono::nanoseconds budget, Ready ready) {
        if (budget.count() == 0) return false;
        if (skip_ > 0) {
            --skip_;
            return false;
        }
        const auto deadline = std::chrono::steady_clock::now() + budget;
        do {
            // Each look takes a cache line from the sender, so let it write a few slots first.
            for (int i = 0; i < pauses_between_looks; ++i)
                pause();
            if (ready()) {
                penalty_ /= 2;
                return true;
            }
        } while (std::chrono::steady_clock::now() < deadline);
        skip_ = penalty_;
        penalty_ = std::min(2 * penalty_ + 1, max_penalty);
        return false;
    }

private:
    static constexpr int pauses_between_looks = 16;
    static constexpr unsigned max_penalty = 1023;

    static void pause() {
#if defined(__x86_64__) || defined(__i386__)
        __builtin_ia32_pause();
#elif defined(__aarch64__)
        asm volatile("isb");
#endif
    }

    unsigned skip_ = 0;
    unsigned penalty_ = 0;
};

} // namespace gct
