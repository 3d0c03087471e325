// What the benchmarks share. Figures vary from run to run, so each is shown as a ratio to a peer
// that ran alternately with ours.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

namespace bench {

using Clock = std::chrono::steady_clock;

inline double nanoseconds_since(Clock::time_point start) {
    return std::chrono::duration<double, std::nano>(Clock::now() - start).count();
}

/// Gives nanoseconds for each operation, and throws if the work came out wrong.
using Trial = std::function<double()>;

/// Runs the trials in turn, several times over, and gives the median of each.
std::vector<double> medians(const std::vector<Trial>& trials, int rounds = 5);

enum class Goal { none, at_least, at_most };

/// One line of the report. The ratio is `first` over `second`.
void compare(const std::string& what, double first, double second, const char* unit,
             Goal goal = Goal::none, double target = 0);
void heading(const std::string& text);
void require(bool condition, const char* what);

/// A static Section registers a benchmark.
struct Section {
    Section(const char* name, void (*run)());
};

} // namespace bench
