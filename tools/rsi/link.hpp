// One link through its connections: their buffers, their heartbeats, and the pause between them.
#pragma once

#include "tools/lib/net/buffered_link.hpp"
#include "tools/rsi/frame.hpp"
#include "tools/rsi/tls.hpp"

namespace tools::rsi {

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

class RsiLink final : public BufferedLink, private FramedProtocol {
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
    /// Queues it, or counts it as unsent.
    void send(const HDR& header, sccp::Bytes parameters);
    /// BufferedLink::flush, which here also clears `overflowing` once the output is half empty.
    bool flush();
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
    std::size_t handle_input(sccp::Bytes octets) override;
    [[nodiscard]] std::size_t frame_size(sccp::Bytes octets) const override {
        return frame::whole_size(octets);
    }
    [[nodiscard]] std::optional<std::uint8_t> sls_of(sccp::Bytes octets) const override;
    void drop(const std::string& cause, std::uint8_t state = RSI_LINK_DOWN);

    LinkOwner& owner_;
    const Tls* tls_;
    Clock::time_point began_{};
};

} // namespace tools::rsi
