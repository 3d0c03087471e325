// The rsi task: messages for modules that are elsewhere go out, and those that arrive are sent on.
#pragma once

#include "tools/lib/net/socket_task.hpp"
#include "tools/rsi/link.hpp"

#include <condition_variable>
#include <list>
#include <map>

namespace tools::rsi {

/// What holds for every link.
struct Policy {
    IpAddress listen = *IpAddress::parse("127.0.0.1");
    /// For a server that names no peer. With none, those on loopback.
    std::vector<IpAddress> allowed;
    std::optional<Tls> tls;
};

class Task final : public SocketTask, private Host {
public:
    Task(sccp::ModuleId self, Policy policy) : SocketTask(self), policy_(std::move(policy)) {}

private:
    struct Listener {
        Endpoint local;
        std::unique_ptr<Socket> socket;
    };

    struct Handshake {
        Endpoint local;
        Endpoint peer;
        Clock::time_point deadline;
        std::unique_ptr<SecureStream> stream;
    };

    bool handle(gct::Message message, std::unique_lock<std::mutex>& turn) override;
    bool flush() override;
    std::chrono::milliseconds gather(std::vector<pollfd>& polled) override;
    void serve(std::span<const pollfd> polled) override;
    Delivery deliver(Link& link, sccp::Bytes frame) override;
    void changed(Link& link) override;

    Link* link_for(sccp::ModuleId module, unsigned instance);
    void forward(const gct::Message& message, std::unique_lock<std::mutex>& turn);
    std::uint8_t command(gct::Message& message);
    void configure(LinkId id, const LinkSettings& settings);
    std::uint8_t read_link(const Link& link, gct::Message& request) const;

    // admission.cpp
    [[nodiscard]] Endpoint local_of(const Link& link) const;
    [[nodiscard]] bool admits(const Link& link, const IpAddress& peer) const;
    void listen_for(const Link& link);
    void close_unused_listeners();
    Link* best_link_for(const Endpoint& local, const IpAddress& peer,
                        const SecureStream* secured = nullptr);
    void turn_away(const Endpoint& local, const Endpoint& peer, const std::string& cause);
    void accept(const Listener& listener);
    /// True once it is over, one way or the other.
    bool advance(Handshake& handshake);

    void tell_state(Link& link) const;
    /// Prints the first few of a kind, and then fewer and fewer.
    static void note(std::uint64_t& count, const std::string& text);

    Policy policy_;
    std::map<LinkId, Link> links_;
    std::array<std::optional<LinkId>, 256> link_of_module_{};
    std::vector<Listener> listeners_;
    std::list<Handshake> handshakes_;
    std::condition_variable drained_;
    /// Since when each module has had a frame waiting for it.
    std::array<std::optional<Clock::time_point>, 256> awaited_since_{};
    std::uint64_t strangers_ = 0;
    std::uint64_t linkless_ = 0;
    std::uint64_t undelivered_ = 0;
    std::uint64_t changes_ = 0;
    Clock::time_point last_change_{};
};

} // namespace tools::rsi
