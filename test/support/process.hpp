// Real processes for tests. Every wait is for an event, and has a limit only so as to fail.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace test {

inline constexpr std::chrono::seconds wait_limit{60};

/// Where this test program was built to, and the checkout, which is where tests are run from.
std::filesystem::path build_folder();
std::filesystem::path source_folder();
/// The path of one of our programs.
std::string program(const std::string& name);

std::string read_text(const std::filesystem::path& path);
inline bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

inline std::string replaced(std::string text, const std::string& old, const std::string& with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size())
        text.replace(at, old.size(), with);
    return text;
}

/// Polls for a state that nothing announces. Throws after `wait_limit`.
void await_state(const std::string& what, const std::function<bool()>& reached);

/// A temporary folder, which the destructor removes. Its name may serve as a GCT domain, so the
/// destructor also removes that domain's task journals.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    /// Gives the file's path.
    std::string write(const std::string& name, const std::string& contents) const;

    std::filesystem::path path;
};

struct Command {
    std::vector<std::string> arguments;
    std::vector<std::string> environment{}; ///< NAME=value, added to ours
    std::filesystem::path folder{};
};

/// A child process, which ends with this object or with this process. Its stdout and stderr are
/// read as one stream.
class Process {
public:
    explicit Process(const Command& command);
    /// A copy of this process, which exits with what `body` gives.
    explicit Process(const std::function<int()>& body);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    /// Reads until `text` has appeared after the last thing awaited. Throws after `wait_limit`.
    void await(const std::string& text);
    /// The exit status, or 128 plus the signal.
    int wait();
    void signal(int number) const;
    /// Waits until a signal has stopped the process.
    void await_stop() const;
    [[nodiscard]] pid_t id() const { return id_; }

    std::string output;

private:
    /// False at the end of the output, or once the process has ended and nothing more waits.
    bool read_more(std::chrono::steady_clock::time_point deadline, const std::string& awaited);

    pid_t id_ = 0;
    int pipe_ = -1;
    int ended_ = -1;
    int status_ = -1;
    std::size_t awaited_to_ = 0;
};

struct Result {
    int status;
    std::string output;
};
Result run(const Command& command);

} // namespace test
