// Starts, restarts and stops the child processes of gctload.
#include "gct/gctload/children.hpp"

#include "gct/gctload/console.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cstring>
#include <filesystem>
#include <sstream>
#include <utility>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

namespace gct {
namespace {

namespace fs = std::filesystem;
using tools::InputError;

constexpr std::chrono::seconds stop_timeout{3};

/// The pause between the starts of a task that keeps failing.
constexpr std::chrono::seconds restart_pause{1};

/// Returns an empty string if the program can be run.
std::string why_not_runnable(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return "it is a directory";
    return access(path.c_str(), X_OK) == 0 ? "" : std::generic_category().message(errno);
}

std::string locate(const std::string& program) {
    const std::string refusal = "FORK_PROCESS: cannot run " + tools::in_quotes(program) + ": ";
    if (program.find('/') != std::string::npos) {
        const std::string cause = why_not_runnable(program);
        if (!cause.empty()) throw InputError(refusal + cause);
        return program;
    }
    fs::path candidate = fs::read_symlink("/proc/self/exe").parent_path() / program;
    const char* search_path = std::getenv("PATH");
    std::istringstream directories{search_path != nullptr ? search_path : ""};
    for (std::string directory; !why_not_runnable(candidate).empty();
         candidate = fs::path{directory} / program)
        if (!std::getline(directories, directory, ':'))
            throw InputError(refusal + "it is neither beside gctload nor on PATH");
    return candidate;
}

std::string describe_end(int status) {
    if (WIFSIGNALED(status))
        return fmt::format("died of signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
    return fmt::format("exited with status {}", WEXITSTATUS(status));
}

} // namespace

void locate_programs(std::vector<Launch>& launches, tools::Diagnostics& diagnostics) {
    for (Launch& launch : launches) {
        try {
            launch.arguments[0] = locate(launch.arguments[0]);
            if (launch.restart && !launch.restart->empty())
                launch.restart->front() = locate(launch.restart->front());
        } catch (const InputError& error) {
            const std::string name = fs::path{launch.arguments[0]}.filename();
            if (name != "sctp" && name != "sctpn" && name != "sctpd") {
                diagnostics.error(launch.line, error.what());
                continue;
            }
            diagnostics.warning(launch.line,
                                "there is no " + name +
                                    ", and none is needed: SCTP has no task of its own here");
            launch.arguments.clear();
        }
    }
    std::erase_if(launches, [](const Launch& launch) { return launch.arguments.empty(); });
}

std::string Children::Process::name() const {
    return fs::path{launch.arguments[0]}.filename();
}

void Children::start(Process task) {
    std::vector<char*> pointers;
    for (std::string& argument : task.launch.arguments)
        pointers.push_back(argument.data());
    pointers.push_back(nullptr);

    // The pipe closes on a successful exec, and carries errno after a failed one.
    std::array<int, 2> report{};
    if (pipe2(report.data(), O_CLOEXEC) != 0)
        throw std::system_error(errno, std::generic_category(), "pipe");
    const pid_t parent = getpid();
    const pid_t child = fork();
    int error = child < 0 ? errno : 0;
    if (child == 0) {
        // No orphan of a killed gctload may compete with the tasks of the next one.
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) _exit(1);
        std::signal(SIGPIPE, SIG_DFL);
        sigprocmask(SIG_SETMASK, &signal_mask_, nullptr);
        if (task.restarts != 0) setenv("GCT_RESTARTED", "1", 1);
        execvp(pointers[0], pointers.data());
        error = errno;
        _exit(write(report[1], &error, sizeof error) > 0 ? 127 : 126);
    }
    close(report[1]);
    if (child > 0 && read(report[0], &error, sizeof error) > 0) waitpid(child, nullptr, 0);
    close(report[0]);
    if (error != 0)
        throw InputError("FORK_PROCESS: cannot run " + tools::in_quotes(pointers[0]) + ": " +
                         std::generic_category().message(error));

    if (verbose_ || task.restarts != 0)
        log_line(fmt::format("{}started {} as process {}",
                             task.restarts != 0 && task.launch.restart ? "re" : "", task.name(),
                             child));
    task.started = Clock::now();
    running_.emplace(child, std::move(task));
}

/// Two runs of s7_mgt with one module id would receive each other's confirmations.
void Children::end_earlier_runs(const Launch& launch) {
    std::erase_if(running_, [&](const auto& entry) {
        const auto& [child, task] = entry;
        if (task.launch.restart || task.launch.arguments != launch.arguments) return false;
        kill(child, SIGKILL);
        waitpid(child, nullptr, 0);
        log_line(fmt::format("ended {} (process {}), which must start again", task.name(), child));
        return true;
    });
}

void Children::restart(Process task) {
    const Launch afterwards{task.launch.line, *task.launch.restart};
    end_earlier_runs(afterwards);
    ++task.restarts;
    task.quick_failures =
        Clock::now() - task.started < 2 * restart_pause ? task.quick_failures + 1 : 0;
    try {
        start(task);
    } catch (const std::runtime_error& error) {
        log_line(error.what());
        task.started = Clock::now();
        return failed_.push_back(std::move(task));
    }
    try {
        if (!afterwards.arguments.empty()) start(Process{.launch = afterwards, .restarts = 1});
    } catch (const std::runtime_error& error) {
        log_line(error.what());
    }
}

void Children::supervise() {
    constexpr unsigned prompt_restarts = 5;
    reap(/*stopping=*/false);
    for (Process& task : std::exchange(failed_, {})) {
        if (task.quick_failures < prompt_restarts || Clock::now() - task.started >= restart_pause)
            restart(std::move(task));
        else
            failed_.push_back(std::move(task));
    }
}

void Children::reap(bool stopping) {
    int status = 0;
    for (pid_t child = 0; (child = waitpid(-1, &status, WNOHANG)) > 0;) {
        const auto entry = running_.find(child);
        if (entry == running_.end()) continue; // as process 1 of a container, we inherit strays
        if (verbose_ || !stopping)
            log_line(fmt::format("{} (process {}) {}", entry->second.name(), child,
                                 describe_end(status)));
        if (entry->second.launch.restart && status != 0) failed_.push_back(entry->second);
        running_.erase(entry);
    }
}

Children::~Children() {
    for (const auto& child : running_) {
        kill(child.first, SIGCONT);
        kill(child.first, SIGTERM);
    }
    sigset_t ended;
    sigemptyset(&ended);
    sigaddset(&ended, SIGCHLD);
    const auto deadline = Clock::now() + stop_timeout;
    for (reap(/*stopping=*/true); !running_.empty() && Clock::now() < deadline;
         reap(/*stopping=*/true)) {
        const timespec slice{0, 100'000'000};
        sigtimedwait(&ended, nullptr, &slice);
    }
    for (const auto& [child, task] : running_) {
        log_line(fmt::format("{} (process {}) did not stop within {} s: killing it", task.name(),
                             child, stop_timeout.count()));
        kill(child, SIGKILL);
        waitpid(child, nullptr, 0);
    }
}

} // namespace gct
