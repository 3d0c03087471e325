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
constexpr int missed_beats = 4;

bool is_heartbeat(sccp::Bytes one) {
    return frame::type.in(one) == RSIX_MSG_HEARTBEAT;
}

} // namespace

Link::Link(LinkId number, LinkSettings given, Host& host, const Tls* tls)
    : id(number), settings(std::move(given)), host_(host), tls_(tls), input_(2 * frame::longest) {
    report.server = settings.server;
    report.secure = tls != nullptr;
    if (!settings.peers.empty()) report.peer = settings.peers.front();
    if (!settings.server) peer_port = settings.port;
}

void Link::activate() {
    if (report.state != RSI_LINK_DEACTIVATED) return;
    report.state = RSI_LINK_DOWN;
    attempts_ = 0;
    deadline_ = {};
}

void Link::deactivate() {
    drop("it has been deactivated", RSI_LINK_DEACTIVATED);
}

bool Link::would_adopt() const {
    return report.state != RSI_LINK_DEACTIVATED &&
           (!stream_ || (settings.heartbeat != 0 &&
                         Clock::now() - heard_ > 3 * milliseconds{settings.heartbeat} / 2));
}

void Link::adopt(std::unique_ptr<Stream> stream, const Endpoint& peer) {
    if (stream_) drop("the peer has connected again");
    report.peer = peer.address;
    peer_port = peer.port;
    begin(std::move(stream));
    serve();
}

void Link::note_refusal(const std::string& cause) {
    if (!stream_) set_state(report.state, cause);
}

void Link::dial() {
    const IpAddress& peer = settings.peers.front();
    std::unique_ptr<Socket> socket = open_tcp_socket(peer.version6 ? AF_INET6 : AF_INET);
    if (settings.local) socket->bind({*settings.local});
    socket->connect({peer, settings.port});
    if (tls_ == nullptr) return begin(std::move(socket));
    begin(tls_->secure(std::move(socket), false,
                       {settings.peer_name.begin(), settings.peer_name.end()}));
}

void Link::begin(std::unique_ptr<Stream> stream) {
    stream_ = std::move(stream);
    // For a peer whose silence means nothing.
    const auto unacknowledged = static_cast<unsigned>(milliseconds{time_to_drain}.count());
    setsockopt(stream_->descriptor(), IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged,
               sizeof unacknowledged);
    beats_ = settings.demands_heartbeat;
    began_ = heard_ = drained_ = Clock::now();
    deadline_ = began_ + time_to_connect;
    next_beat_ = began_ + milliseconds{settings.heartbeat};
}

void Link::set_state(std::uint8_t state, const std::string& cause) {
    const std::string_view words = std::string_view{cause}.substr(0, LinkReport::longest_cause);
    const bool same = report.state == state && std::ranges::equal(words, report.last_cause);
    report.state = state;
    if (!words.empty()) report.last_cause.assign(words.begin(), words.end());
    if (!same) host_.changed(*this);
}

/// It waits from 0.1 s, doubling up to 1.6 s, before it tries again.
void Link::drop(const std::string& cause, std::uint8_t state) {
    const auto now = Clock::now();
    if (report.state == RSI_LINK_UP && state == RSI_LINK_DOWN) ++report.failures;
    if (report.state == RSI_LINK_UP && now - began_ > time_to_connect) attempts_ = 0;
    for (sccp::Bytes rest = sccp::Bytes{output_}.subspan(first_whole_); !rest.empty();
         rest = rest.subspan(frame::whole_size(rest)))
        if (!is_heartbeat(rest)) ++report.unsent;
    stream_.reset();
    output_ = {};
    filled_ = written_ = first_whole_ = 0;
    greeted_ = stalled_ = unread_ = overflowing = false;
    deadline_ = now + 100ms * (1U << std::min(attempts_++, 4U));
    set_state(state, cause);
    fault_.clear();
}

void Link::send(const HDR& header, sccp::Bytes parameters) {
    if (is_up() && waiting() < output_limit)
        frame::append(output_, header, parameters);
    else
        ++report.unsent;
}

void Link::send_heartbeat() {
    HDR header{};
    header.type = RSIX_MSG_HEARTBEAT;
    header.src = header.dst = RSI_TASK_ID;
    frame::append(output_, header, {});
}

void Link::write() {
    while (waiting() != 0) {
        const std::size_t size =
            stream_->write(sccp::Bytes{output_}.subspan(written_), std::nullopt);
        if (size == 0) break;
        written_ += size;
        drained_ = Clock::now();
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

bool Link::flush() {
    try {
        if (greeted_ && fault_.empty()) write();
    } catch (const LinkError& error) {
        fault_ = error.what();
    }
    return waiting() != 0 || !fault_.empty();
}

void Link::handle_frames() {
    sccp::Bytes rest{input_.data(), filled_};
    stalled_ = false;
    for (std::size_t size = 0; (size = frame::whole_size(rest)) != 0; rest = rest.subspan(size)) {
        if (report.state != RSI_LINK_UP) set_state(RSI_LINK_UP);
        beats_ = beats_ || is_heartbeat(rest);
        if (is_heartbeat(rest)) continue;
        const Host::Delivery delivery = host_.deliver(*this, rest.first(size));
        stalled_ = delivery == Host::Delivery::later;
        if (stalled_) break;
        ++(delivery == Host::Delivery::done ? report.received : report.undelivered);
    }
    std::memmove(input_.data(), rest.data(), filled_ = rest.size());
}

void Link::read() {
    for (std::size_t taken = 0;;) {
        handle_frames();
        unread_ = taken >= input_.size();
        if (stalled_ || unread_) return;
        const std::size_t size = stream_->read(sccp::MutableBytes{input_}.subspan(filled_));
        if (size == 0) return;
        if (taken == 0) heard_ = Clock::now();
        filled_ += size;
        taken += size;
    }
}

void Link::keep_time() {
    const auto now = Clock::now();
    const milliseconds heartbeat{settings.heartbeat};
    if (stalled_) heard_ = now;
    if (waiting() == 0) drained_ = now;
    if (now - drained_ > time_to_drain) throw LinkError("the peer has stopped reading");
    if (heartbeat == 0ms) return;
    if (beats_ && now - heard_ > missed_beats * heartbeat) throw LinkError("the peer is silent");
    if (now < next_beat_) return;
    next_beat_ = now + heartbeat;
    if (waiting() == 0) send_heartbeat();
}

void Link::serve() {
    if (report.state == RSI_LINK_DEACTIVATED) return;
    try {
        if (!stream_ && !settings.server && Clock::now() >= deadline_) dial();
        if (!stream_) return;
        if (!greeted_ && stream_->is_connected()) {
            greeted_ = true;
            // In TLS 1.3 a client learns only from what follows whether its certificate will do.
            if (tls_ != nullptr)
                send_heartbeat();
            else
                set_state(RSI_LINK_UP);
        }
        if (greeted_) read(); // even after a fault, what has arrived is passed on
        if (report.state != RSI_LINK_UP && Clock::now() > deadline_)
            throw LinkError(greeted_ ? "the peer is silent" : "cannot connect: there is no answer");
        if (!fault_.empty() && !stalled_ && !unread_) throw LinkError(fault_);
        if (greeted_) keep_time();
        flush();
    } catch (const LinkError& error) {
        drop(error.what());
    }
}

pollfd Link::interest() const {
    if (!stream_ || stalled_) return {-1};
    const bool writes = greeted_ ? waiting() != 0 : stream_->connects_by_writing();
    return {stream_->descriptor(), static_cast<short>(POLLIN | (writes ? POLLOUT : 0))};
}

milliseconds Link::patience() const {
    const milliseconds default_value =
        settings.heartbeat != 0 ? std::min(100ms, milliseconds{settings.heartbeat}) : 100ms;
    return stalled_ ? 1ms : unread_ || !fault_.empty() ? 0ms : default_value;
}

} // namespace tools::rsi
