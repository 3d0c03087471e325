// Two hosts of point 100 and their peer, each in a namespace, with the files of a folder of cfg/.
// This process is the application at the peer, and each of the two runs test/echo.
#pragma once

#include "test/support/network.hpp"

#include <atomic>
#include <map>
#include <thread>

namespace test {

using Edits = std::vector<std::pair<std::string, std::string>>;

/// So that no timer runs out just because the machine is busy.
inline const Edits long_timers{{"TMSEC=300", "TMSEC=2000"},
                               {"TR=2000", "TR=30000"},
                               {"standby=network", "standby=network t_lease=100"}};
inline const std::pair<std::string, std::string> over_tcp{"SNTYPE=M3UA",
                                                          "SNTYPE=M3UA,TRANSPORT=TCP"};

class Host : public Environment {
public:
    /// `letter` is that of its echo; 0 for none.
    Host(const std::string& folder, char letter, const Edits& edits);

    void boot();
    /// As a power cut does, but for the kernel, which closes its sockets.
    void kill();
    /// One of its tasks, by the id that gctload has printed.
    [[nodiscard]] pid_t task(const std::string& name) const;

    /// Runs `ip` here.
    void ip(const std::string& words) const;
    /// Throws unless it succeeds.
    std::string control(std::vector<std::string> words) const;
    void await(const std::string& part) const;
    /// With the backup in step.
    void await_role(const std::string& role) const;

    Isolation network;

private:
    std::string system_;
};

struct ThreeHosts {
    /// The peer is running, and the two are not.
    ThreeHosts(const std::string& folder, const std::array<std::string, 3>& names,
               const Edits& edits);
    static ThreeHosts standby(const Edits& edits) {
        return {"standby", {"host_a", "host_b", "peer"}, edits};
    }

    /// A as the primary, and B in step.
    void boot_pair();
    /// Unitdata from the peer's subsystem 9, 5,000 a second, that may be lost. It lasts as long as
    /// this.
    void start_background_traffic();
    /// Until another hundred answers have come to that.
    void await_background_answers() const;

    Host a;
    Host b;
    Host peer;
    std::optional<Process> background_traffic{};
};

/// By the letter of the echo.
using Answers = std::map<char, std::size_t>;

// Connections from the peer, with ids from `first` on. These throw at anything unexpected.
void open_connections(unsigned first, unsigned count, unsigned credit = 0);
void close_connections(unsigned first, unsigned count);
/// Each carries data there and back.
Answers use_connections(unsigned first, unsigned count);

/// Numbered unitdata from the peer, without pause, and data on some connections, until it is
/// stopped. Nothing else may read the application's queue meanwhile.
class Traffic {
public:
    explicit Traffic(unsigned connections = 0);
    ~Traffic();

    /// Until so many more have come back. Throws if one is lost or doubled.
    void await(std::size_t more);
    /// The same, for all that is on its way.
    Answers stop();

private:
    void run();

    unsigned connections_;
    std::atomic<std::size_t> answered_{0};
    std::atomic<bool> stopping_{false};
    std::atomic<bool> failed_{false};
    std::string failure_;
    Answers answers_;
    std::thread thread_;
};

} // namespace test
