// One rsi link, which outlives its TCP connections.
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
    /// The link's state has changed, or the link has failed with a new cause.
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
    void deactivate() { drop("it has been deactivated", RSI_LINK_DEACTIVATED); }

    // True if this server link has no connection, or its peer has missed a heartbeat.
    [[nodiscard]] bool can_adopt() const;
    /// @pre With TLS, the stream's handshake is complete.
    void adopt(std::unique_ptr<Stream> stream, const Endpoint& peer);
    /// Records why a connection that might have been from this link's peer was refused.
    void record_refusal(const std::string& cause);

    [[nodiscard]] bool is_up() const { return report.state == RSI_LINK_UP && fault_.empty(); }
    /// Queues the message, or counts it as unsent.
    void send(const HDR& header, sccp::Bytes parameters);
    /// BufferedLink::flush, which here also clears `overflowing` once the output is half empty.
    bool flush();
    void handle_poll();

    const LinkId id;
    const LinkSettings settings;
    LinkReport report;
    std::uint16_t peer_port = 0;
    /// Set once the output has stayed full for too long. Senders then discard instead of waiting.
    bool overflowing = false;
    std::uint8_t reported_state = RSI_LINK_DOWN; ///< as last sent to the concerned module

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
