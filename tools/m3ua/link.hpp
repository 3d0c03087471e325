// One link through its connections: their buffers, their timers, and the pause between them.
#pragma once

#include "tools/m3ua/transports.hpp"

#include <chrono>

#include <poll.h>

namespace tools::sigtran {

using Clock = std::chrono::steady_clock;

class SigtranLink {
public:
    SigtranLink(LinkProfile given, SessionOwner& owner, int wakeup_fd);

    /// For a server.
    [[nodiscard]] bool expects(const Endpoint& peer) const;
    /// Its peer has connected again, so it may have lost this connection.
    void probe();
    void adopt(std::unique_ptr<Socket> socket);

    /// False, and counted, if it could not be queued.
    bool send(const Msu& msu, std::optional<std::uint32_t> routing_context);
    /// Writes what the socket will take. True if the loop must see to the rest.
    bool flush();
    /// 0 to 3, by how full its buffer is.
    [[nodiscard]] std::uint8_t congestion() const;

    // For the loop.
    [[nodiscard]] pollfd poll_entry() const;
    /// How long it can be left alone if its socket has nothing to say.
    [[nodiscard]] std::chrono::milliseconds poll_timeout() const;
    void handle_poll(bool signalled);

    [[nodiscard]] bool is_connected() const { return socket_ != nullptr; }
    [[nodiscard]] bool is_up() const {
        return session && fault_.empty() && session->state >= LinkState::inactive;
    }
    [[nodiscard]] bool is_active() const {
        return session && fault_.empty() && session->state == LinkState::active;
    }
    [[nodiscard]] std::size_t waiting() const {
        return session ? session->output.size() - written_ : 0;
    }

    const LinkProfile profile;
    LinkReport report;
    std::unique_ptr<Session> session; ///< null until it is connected

private:
    void connect_to_peer();
    void begin_session();
    void read();
    void write();
    void check_timers();
    void drop(const std::string& cause);

    SessionOwner& owner_;
    int wakeup_fd_;
    std::unique_ptr<Socket> socket_;
    Octets input_;
    std::size_t filled_ = 0;
    std::size_t written_ = 0;     ///< of the session's output
    std::size_t first_whole_ = 0; ///< where in it the first frame that is not all written begins
    bool unread_ = false;         ///< it stopped reading to give the others a turn
    std::size_t answered_beyond_limit_ = 0; ///< octets that the peer has made us queue since
    std::string fault_;            ///< found outside the loop, which alone may close a socket
    unsigned attempts_ = 0;        ///< since it was last active
    Clock::time_point deadline_{}; ///< for the next attempt, or for this one
    Clock::time_point last_read_{};
    std::optional<Clock::time_point> probed_;
    Clock::time_point last_write_{};
    Clock::time_point next_heartbeat_{};
    Clock::time_point t_ack_expiry_{};
};

} // namespace tools::sigtran
