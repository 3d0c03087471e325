// The connections, states and heartbeats of an rsi link.
#include "tools/rsi/link.hpp"

#include "ss7_inc.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

namespace tools::rsi {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

constexpr auto time_to_connect = 3s;

bool is_heartbeat(sccp::Bytes octets) {
    return frame::type.in(octets) == RSIX_MSG_HEARTBEAT;
}

} // namespace

RsiLink::RsiLink(LinkId number, LinkSettings given, LinkOwner& owner, const Tls* tls)
    : BufferedLink({.input_size = 2 * frame::max_size,
                    .output_limit = output_limit,
                    .heartbeat = milliseconds{given.heartbeat},
                    .max_missed_heartbeats = 4,
                    .max_backoff = 1600ms,
                    .max_poll_timeout =
                        given.heartbeat == 0
                            ? default_poll_timeout
                            : std::min(default_poll_timeout, milliseconds{given.heartbeat})}),
      id(number), settings(std::move(given)), owner_(owner), tls_(tls) {
    report.server = settings.server;
    report.secure = tls != nullptr;
    if (!settings.peers.empty()) report.peer = settings.peers.front();
    if (!settings.server) peer_port = settings.port;
}

void RsiLink::activate() {
    if (report.state != RSI_LINK_DEACTIVATED) return;
    report.state = RSI_LINK_DOWN;
    attempts_ = 0;
    deadline_ = {};
}

bool RsiLink::can_adopt() const {
    return report.state != RSI_LINK_DEACTIVATED &&
           (!stream_ || (settings.heartbeat != 0 &&
                         Clock::now() - last_read_ > 3 * milliseconds{settings.heartbeat} / 2));
}

void RsiLink::adopt(std::unique_ptr<Stream> stream, const Endpoint& peer) {
    if (stream_) drop("the peer has connected again");
    report.peer = peer.address;
    peer_port = peer.port;
    begin(std::move(stream));
    handle_poll();
}

void RsiLink::record_refusal(const std::string& cause) {
    if (!stream_) set_state(report.state, cause);
}

void RsiLink::connect_to_peer() {
    const IpAddress& peer = settings.peers.front();
    std::unique_ptr<Socket> socket = open_tcp_socket(peer.version6 ? AF_INET6 : AF_INET);
    if (settings.local) socket->bind({*settings.local});
    socket->connect({peer, settings.port});
    if (tls_ == nullptr) return begin(std::move(socket));
    begin(tls_->secure(std::move(socket), /*server=*/false,
                       {settings.peer_name.begin(), settings.peer_name.end()}));
}

void RsiLink::begin(std::unique_ptr<Stream> stream) {
    stream_ = std::move(stream);
    // TCP_USER_TIMEOUT detects the loss of a peer that sends no heartbeats.
    const auto unacknowledged = static_cast<unsigned>(milliseconds{time_to_drain}.count());
    setsockopt(stream_->descriptor(), IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged,
               sizeof unacknowledged);
    expects_heartbeats_ = settings.demands_heartbeat;
    start_timers();
    began_ = Clock::now();
    deadline_ = began_ + time_to_connect;
}

void RsiLink::set_state(std::uint8_t state, const std::string& cause) {
    const std::string_view words = std::string_view{cause}.substr(0, LinkReport::max_cause_size);
    const bool same = report.state == state && std::ranges::equal(words, report.last_cause);
    report.state = state;
    if (!words.empty()) report.last_cause.assign(words.begin(), words.end());
    if (!same) owner_.changed(*this);
}

void RsiLink::drop(const std::string& cause, std::uint8_t state) {
    if (report.state == RSI_LINK_UP && state == RSI_LINK_DOWN) ++report.failures;
    if (report.state == RSI_LINK_UP && Clock::now() - began_ > time_to_connect) attempts_ = 0;
    report.unsent += disconnect();
    output.clear();
    stalled = overflowing = false;
    set_state(state, cause);
}

void RsiLink::send(const HDR& header, sccp::Bytes parameters) {
    if (is_up() && waiting() < output_limit)
        frame::append(output, header, parameters);
    else
        ++report.unsent;
}

void RsiLink::send_heartbeat() {
    frame::append(output, {.type = RSIX_MSG_HEARTBEAT, .src = RSI_TASK_ID, .dst = RSI_TASK_ID}, {});
}

bool RsiLink::flush() {
    const bool unfinished = BufferedLink::flush();
    if (waiting() < output_limit / 2) overflowing = false;
    return unfinished;
}

std::optional<std::uint8_t> RsiLink::sls_of(sccp::Bytes octets) const {
    return is_heartbeat(octets) ? std::nullopt : std::optional<std::uint8_t>{0};
}

std::size_t RsiLink::handle_input(sccp::Bytes octets) {
    sccp::Bytes rest = octets;
    stalled = false;
    for (std::size_t size = 0; (size = frame::whole_size(rest)) != 0; rest = rest.subspan(size)) {
        if (report.state != RSI_LINK_UP) set_state(RSI_LINK_UP);
        expects_heartbeats_ = expects_heartbeats_ || is_heartbeat(rest);
        if (is_heartbeat(rest)) continue;
        const LinkOwner::Delivery delivery = owner_.deliver(*this, rest.first(size));
        stalled = delivery == LinkOwner::Delivery::later;
        if (stalled) break;
        ++(delivery == LinkOwner::Delivery::done ? report.received : report.undelivered);
    }
    return octets.size() - rest.size();
}

void RsiLink::handle_poll() {
    if (report.state == RSI_LINK_DEACTIVATED) return;
    try {
        if (!stream_ && !settings.server && Clock::now() >= deadline_) connect_to_peer();
        if (!stream_) return;
        if (protocol_ == nullptr && stream_->is_connected()) {
            protocol_ = this;
            // A TLS 1.3 client learns that its certificate was accepted only from later data.
            if (tls_ != nullptr)
                send_heartbeat();
            else
                set_state(RSI_LINK_UP);
        }
        const bool established = protocol_ != nullptr;
        if (established) read(); // even after a fault, what has arrived is passed on
        if (report.state != RSI_LINK_UP && Clock::now() > deadline_)
            throw LinkError(established ? "the peer is silent"
                                        : "cannot connect: there is no answer");
        if (!fault_.empty() && !has_unread_input()) throw LinkError(fault_);
        if (established && check_peer() && waiting() == 0) send_heartbeat();
        flush();
    } catch (const LinkError& error) {
        drop(error.what());
    }
}

} // namespace tools::rsi
