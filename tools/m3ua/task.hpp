// The link task. A GCT queue cannot be polled with sockets, so one thread waits on each, and they
// take turns with the router.
#pragma once

#include "tools/m3ua/router.hpp"

#include <mutex>

namespace tools::sigtran {

class Task {
public:
    explicit Task(sccp::ModuleId self);
    Task(const Task&) = delete;
    Task& operator=(const Task&) = delete;
    ~Task();

    /// Until the environment stops.
    void run();

private:
    struct Listener {
        std::unique_ptr<Socket> socket;
        LinkSettings first; ///< of the links that share it
    };

    void serve_queue();
    void serve_sockets();
    void handle(gct::Message message);
    std::uint8_t configure(const gct::Message& message);
    void prepare(const Profile& profile);
    void accept(const Listener& listener);
    void answer(const gct::Message& request, std::uint8_t status, sccp::Bytes parameters) const;

    sccp::ModuleId self_;
    int bell_;
    std::mutex turn_;
    Router router_;
    std::vector<Listener> listeners_;
    std::uint64_t strangers_ = 0;
    bool stopping_ = false;
};

} // namespace tools::sigtran
