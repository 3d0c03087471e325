// One link through its connections: their buffers, their timers, and the pause between them.
#pragma once

#include "tools/lib/net/buffered_link.hpp"
#include "tools/m3ua/transports.hpp"

namespace tools::sigtran {

class SigtranLink final : public BufferedLink {
public:
    SigtranLink(LinkProfile given, SessionOwner& owner, int wakeup_fd);

    /// For a server.
    [[nodiscard]] bool expects(const Endpoint& peer) const;
    /// Its peer has connected again, so it may have lost this connection.
    void probe();
    void adopt(std::unique_ptr<Socket> socket);

    /// False, and counted, if it could not be queued.
    bool send(const Msu& msu, std::optional<std::uint32_t> routing_context);
    /// 0 to 3, by how full its buffer is.
    [[nodiscard]] std::uint8_t congestion() const;
    void handle_poll(bool signalled);

    [[nodiscard]] bool is_up() const {
        return session && fault_.empty() && session->state >= LinkState::inactive;
    }
    [[nodiscard]] bool is_active() const {
        return session && fault_.empty() && session->state == LinkState::active;
    }

    const LinkProfile profile;
    LinkReport report;
    std::unique_ptr<Session> session; ///< null until it is connected

private:
    void connect_to_peer();
    void begin_session();
    std::size_t handle_input(sccp::Bytes octets) override;
    void check_timers();
    void drop(const std::string& cause);

    SessionOwner& owner_;
    int wakeup_fd_;
    /// Octets of replies that the peer has provoked since the output passed its limit.
    std::size_t answered_beyond_limit_ = 0;
    std::optional<Clock::time_point> probed_;
    Clock::time_point t_ack_expiry_{};
};

} // namespace tools::sigtran
