// One link through its connections: their buffers, their heartbeats, and the pause between them.
#pragma once

#include "tools/rsi/frame.hpp"
#include "tools/rsi/tls.hpp"

#include <poll.h>

#include <chrono>

namespace tools::rsi {

using Clock = std::chrono::steady_clock;

class RsiLink;

/// What a link needs of the task.
class LinkOwner {
public:
    enum class Delivery : std::uint8_t { done, later, impossible };

    virtual Delivery deliver(RsiLink& link, sccp::Bytes frame) = 0;
    /// Its state has changed, or it has failed in a new way.
    virtual void changed(RsiLink& link) = 0;

protected:
    ~LinkOwner() = default;
};

class RsiLink {
public:
    static constexpr std::size_t output_limit = std::size_t{4} << 20U;

    /// `tls` may be null.
    RsiLink(LinkId number, LinkSettings given, LinkOwner& owner, const Tls* tls);

    void activate();
    void deactivate();

    // For a server
    /// It has no connection, or one that has missed a heartbeat.
    [[nodiscard]] bool can_adopt() const;
    /// With TLS, its handshake is over.
    void adopt(std::unique_ptr<Stream> stream, const Endpoint& peer);
    /// Of somebody who might have been its peer.
    void record_refusal(const std::string& cause);

    [[nodiscard]] bool is_up() const { return report.state == RSI_LINK_UP && fault_.empty(); }
    [[nodiscard]] bool is_connected() const { return stream_ != nullptr; }
    [[nodiscard]] std::size_t waiting() const { return output_.size() - written_; }
    /// Queues it, or counts it as unsent.
    void send(const HDR& header, sccp::Bytes parameters);
    /// Writes what the socket will take. True if the loop must see to the rest.
    bool flush();

    // For the loop
    [[nodiscard]] pollfd poll_entry() const;
    [[nodiscard]] std::chrono::milliseconds poll_timeout() const;
    void handle_poll();

    const LinkId id;
    const LinkSettings settings;
    LinkReport report;
    std::uint16_t peer_port = 0;
    /// It has been full for too long to wait for, and has not emptied since.
    bool overflowing = false;
    std::uint8_t reported_state = RSI_LINK_DOWN; ///< to the concerned module

private:
    void connect_to_peer();
    void begin(std::unique_ptr<Stream> stream);
    void set_state(std::uint8_t state, const std::string& cause = {});
    void send_heartbeat();
    void read();
    void handle_frames();
    void write();
    void check_timers();
    void drop(const std::string& cause, std::uint8_t state = RSI_LINK_DOWN);

    LinkOwner& owner_;
    const Tls* tls_;
    std::unique_ptr<Stream> stream_;
    bool established_ = false;        ///< TCP and TLS are both ready
    bool expects_heartbeats_ = false; ///< the peer is known to send heartbeats
    Octets input_;
    std::size_t filled_ = 0;
    bool stalled_ = false; ///< a frame waits for its module
    bool unread_ = false;  ///< it stopped reading to give the others a turn
    Octets output_;
    std::size_t written_ = 0;
    std::size_t first_whole_ = 0; ///< where the first frame that is not all written begins
    std::string fault_;           ///< found outside the loop, which alone may close a socket
    unsigned attempts_ = 0;
    Clock::time_point deadline_{}; ///< for the next attempt, or for this one
    Clock::time_point began_{};
    Clock::time_point last_read_{};
    Clock::time_point last_write_{};
    Clock::time_point next_heartbeat_{};
};

} // namespace tools::rsi
