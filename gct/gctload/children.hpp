// The processes that FORK_PROCESS starts.
#pragma once

#include "gct/gctload/system_file.hpp"

#include <chrono>
#include <csignal>

namespace gct {

/// Replaces each program's name with its path, or notes why it cannot be run.
void locate_programs(std::vector<Launch>& launches, tools::Diagnostics& diagnostics);

class Children {
public:
    /// Children start with `signal_mask`.
    /// @pre SIGCHLD is blocked.
    Children(const sigset_t& signal_mask, bool verbose)
        : signal_mask_(signal_mask), verbose_(verbose) {}
    Children(const Children&) = delete;
    Children& operator=(const Children&) = delete;
    /// Sends each child SIGTERM, and kills any that does not stop in time.
    ~Children();

    /// Throws InputError if the program does not start.
    void start(const Launch& launch) { start(Process{launch}); }

    /// Reports the children that have ended, and restarts the failed ones that have a RESTART line.
    void supervise();

private:
    using Clock = std::chrono::steady_clock;

    struct Process {
        Launch launch;
        Clock::time_point started{};
        unsigned restarts = 0;
        unsigned quick_failures = 0; ///< consecutive exits soon after a start

        [[nodiscard]] std::string name() const;
    };

    void start(Process task);
    void end_earlier_runs(const Launch& launch);
    void restart(Process task);
    void reap(bool stopping);

    std::map<pid_t, Process> running_;
    std::vector<Process> failed_;
    sigset_t signal_mask_;
    bool verbose_;
};

} // namespace gct
