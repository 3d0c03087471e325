#include "tools/rsi/link.hpp"

#include "ss7_inc.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cstring>

namespace tools::rsi {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

constexpr auto time_to_connect = 3s;
constexpr auto time_to_drain = 30s;
constexpr int max_missed_heartbeats = 4;

bool is_heartbeat(sccp::Bytes one) {
    return frame::type.in(one) == RSIX_MSG_HEARTBEAT;
}

} // namespace

RsiLink::RsiLink(LinkId number, LinkSettings given, LinkOwner& owner, const Tls* tls)
    : id(number), settings(std::move(given)), owner_(owner), tls_(tls),
      input_(2 * frame::max_size) {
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

void RsiLink::deactivate() {
    drop("it has been deactivated", RSI_LINK_DEACTIVATED);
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
    begin(tls_->secure(std::move(socket), false,
                       {settings.peer_name.begin(), settings.peer_name.end()}));
}

void RsiLink::begin(std::unique_ptr<Stream> stream) {
    stream_ = std::move(stream);
    // For a peer whose silence means nothing.
    const auto unacknowledged = static_cast<unsigned>(milliseconds{time_to_drain}.count());
    setsockopt(stream_->descriptor(), IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged,
               sizeof unacknowledged);
    expects_heartbeats_ = settings.demands_heartbeat;
    began_ = last_read_ = last_write_ = Clock::now();
    deadline_ = began_ + time_to_connect;
    next_heartbeat_ = began_ + milliseconds{settings.heartbeat};
}

void RsiLink::set_state(std::uint8_t state, const std::string& cause) {
    const std::string_view words = std::string_view{cause}.substr(0, LinkReport::max_cause_size);
    const bool same = report.state == state && std::ranges::equal(words, report.last_cause);
    report.state = state;
    if (!words.empty()) report.last_cause.assign(words.begin(), words.end());
    if (!same) owner_.changed(*this);
}

/// It waits from 0.1 s, doubling up to 1.6 s, before it tries again.
void RsiLink::drop(const std::string& cause, std::uint8_t state) {
    const auto now = Clock::now();
    if (report.state == RSI_LINK_UP && state == RSI_LINK_DOWN) ++report.failures;
    if (report.state == RSI_LINK_UP && now - began_ > time_to_connect) attempts_ = 0;
    for (sccp::Bytes rest = sccp::Bytes{output_}.subspan(first_whole_); !rest.empty();
         rest = rest.subspan(frame::whole_size(rest)))
        if (!is_heartbeat(rest)) ++report.unsent;
    stream_.reset();
    output_ = {};
    filled_ = written_ = first_whole_ = 0;
    established_ = stalled_ = unread_ = overflowing = false;
    deadline_ = now + 100ms * (1U << std::min(attempts_++, 4U));
    set_state(state, cause);
    fault_.clear();
}

void RsiLink::send(const HDR& header, sccp::Bytes parameters) {
    if (is_up() && waiting() < output_limit)
        frame::append(output_, header, parameters);
    else
        ++report.unsent;
}

void RsiLink::send_heartbeat() {
    HDR header{};
    header.type = RSIX_MSG_HEARTBEAT;
    header.src = header.dst = RSI_TASK_ID;
    frame::append(output_, header, {});
}

void RsiLink::write() {
    while (waiting() != 0) {
        const std::size_t size =
            stream_->write(sccp::Bytes{output_}.subspan(written_), std::nullopt);
        if (size == 0) break;
        written_ += size;
        last_write_ = Clock::now();
    }
    sccp::Bytes done = sccp::Bytes{output_}.first(written_).subspan(first_whole_);
    for (std::size_t size = 0; (size = frame::whole_size(done)) != 0; done = done.subspan(size)) {
        if (!is_heartbeat(done)) ++report.sent;
        first_whole_ += size;
    }
    if (waiting() < output_limit / 2) overflowing = false;
    if (first_whole_ < output_.size() && first_whole_ < output_limit / 4) return;
    output_.erase(output_.begin(), output_.begin() + static_cast<std::ptrdiff_t>(first_whole_));
    written_ -= std::exchange(first_whole_, 0);
}

bool RsiLink::flush() {
    try {
        if (established_ && fault_.empty()) write();
    } catch (const LinkError& error) {
        fault_ = error.what();
    }
    return waiting() != 0 || !fault_.empty();
}

void RsiLink::handle_frames() {
    sccp::Bytes rest{input_.data(), filled_};
    stalled_ = false;
    for (std::size_t size = 0; (size = frame::whole_size(rest)) != 0; rest = rest.subspan(size)) {
        if (report.state != RSI_LINK_UP) set_state(RSI_LINK_UP);
        expects_heartbeats_ = expects_heartbeats_ || is_heartbeat(rest);
        if (is_heartbeat(rest)) continue;
        const LinkOwner::Delivery delivery = owner_.deliver(*this, rest.first(size));
        stalled_ = delivery == LinkOwner::Delivery::later;
        if (stalled_) break;
        ++(delivery == LinkOwner::Delivery::done ? report.received : report.undelivered);
    }
    std::memmove(input_.data(), rest.data(), filled_ = rest.size());
}

void RsiLink::read() {
    for (std::size_t total_read = 0;;) {
        handle_frames();
        unread_ = total_read >= input_.size();
        if (stalled_ || unread_) return;
        const std::size_t size = stream_->read(sccp::MutableBytes{input_}.subspan(filled_));
        if (size == 0) return;
        if (total_read == 0) last_read_ = Clock::now();
        filled_ += size;
        total_read += size;
    }
}

void RsiLink::check_timers() {
    const auto now = Clock::now();
    const milliseconds heartbeat{settings.heartbeat};
    if (stalled_) last_read_ = now;
    if (waiting() == 0) last_write_ = now;
    if (now - last_write_ > time_to_drain) throw LinkError("the peer has stopped reading");
    if (heartbeat == 0ms) return;
    if (expects_heartbeats_ && now - last_read_ > max_missed_heartbeats * heartbeat)
        throw LinkError("the peer is silent");
    if (now < next_heartbeat_) return;
    next_heartbeat_ = now + heartbeat;
    if (waiting() == 0) send_heartbeat();
}

void RsiLink::handle_poll() {
    if (report.state == RSI_LINK_DEACTIVATED) return;
    try {
        if (!stream_ && !settings.server && Clock::now() >= deadline_) connect_to_peer();
        if (!stream_) return;
        if (!established_ && stream_->is_connected()) {
            established_ = true;
            // In TLS 1.3 a client learns only from what follows whether its certificate will do.
            if (tls_ != nullptr)
                send_heartbeat();
            else
                set_state(RSI_LINK_UP);
        }
        if (established_) read(); // even after a fault, what has arrived is passed on
        if (report.state != RSI_LINK_UP && Clock::now() > deadline_)
            throw LinkError(established_ ? "the peer is silent"
                                         : "cannot connect: there is no answer");
        if (!fault_.empty() && !stalled_ && !unread_) throw LinkError(fault_);
        if (established_) check_timers();
        flush();
    } catch (const LinkError& error) {
        drop(error.what());
    }
}

pollfd RsiLink::poll_entry() const {
    if (!stream_ || stalled_) return {-1};
    const bool writes = established_ ? waiting() != 0 : stream_->connects_by_writing();
    return {stream_->descriptor(), static_cast<short>(POLLIN | (writes ? POLLOUT : 0))};
}

milliseconds RsiLink::poll_timeout() const {
    const milliseconds default_value =
        settings.heartbeat != 0 ? std::min(100ms, milliseconds{settings.heartbeat}) : 100ms;
    return stalled_ ? 1ms : unread_ || !fault_.empty() ? 0ms : default_value;
}

} // namespace tools::rsi
