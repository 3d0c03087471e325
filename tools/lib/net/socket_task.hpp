// A task with a GCT queue and sockets. The two cannot be polled together, so one thread waits on
// each, and they take turns: every virtual function is called with the turn held.
#pragma once

#include "gct/client/mailbox.hpp"
#include "tools/lib/net/socket.hpp"

#include <poll.h>

#include <mutex>
#include <vector>

namespace tools {

class SocketTask {
public:
    SocketTask(const SocketTask&) = delete;
    SocketTask& operator=(const SocketTask&) = delete;

    /// Until the environment stops.
    void run();

protected:
    explicit SocketTask(sccp::ModuleId self);
    ~SocketTask();

    /// True if the other thread must look at its sockets again.
    virtual bool handle(gct::Message message, std::unique_lock<std::mutex>& lock) = 0;
    /// After each batch of messages. The same.
    virtual bool flush() = 0;
    /// Adds what to wait for, and gives how long at most.
    virtual std::chrono::milliseconds prepare_poll(std::vector<pollfd>& polled) = 0;
    virtual void handle_poll(std::span<const pollfd> polled) = 0;

    /// Wakes the thread that waits on the sockets.
    void wake_socket_thread() const;
    /// A confirmation with other parameters than the request's, if one is wanted.
    void send_confirmation(const gct::Message& request, std::uint8_t status,
                           sccp::Bytes parameters) const;
    /// With the cause as its text, and on the console.
    void refuse(const gct::Message& request, std::uint8_t status, const LinkError& error) const;
    /// Increments `count`. Prints the first 16 lines, and then one whenever the count has doubled.
    static void log_throttled(std::uint64_t& count, const std::string& text);

    const sccp::ModuleId self_;
    const int wakeup_fd_; ///< an eventfd

private:
    void run_queue_thread();
    void run_socket_thread();

    std::mutex mutex_;
    bool stopping_ = false;
};

} // namespace tools
