#include "tools/m3ua/link.hpp"

#include "scp/wire/message.hpp"

#include <algorithm>
#include <cstring>

namespace tools::sigtran {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

constexpr std::size_t input_size = 8 * longest_frame;
constexpr std::size_t output_limit = std::size_t{1} << 20U;
/// A gap would corrupt a class 2 connection, so connection-oriented SCCP messages may go on queuing
/// up to this. Beyond it the link fails, which SCCP hears of.
constexpr std::size_t connection_output_limit = 64 * output_limit;
constexpr auto time_to_connect = 5s;
constexpr auto time_to_greet = 10s;
constexpr auto time_to_drain = 30s;
constexpr auto repeat_period = 2s;
constexpr int missed_beats = 3;

/// From 0.1 s, doubling up to 6.4 s.
milliseconds pause_after(unsigned attempts) {
    return 100ms * (1U << std::min(attempts, 6U));
}

/// A CR is not: if it is lost, its sender's T(conn est) ends the attempt.
bool is_on_sccp_connection(const Msu& msu) {
    using sccp::wire::MessageType;
    return msu.label.service() == sccp::wire::sccp_service && !msu.data.empty() &&
           MessageType{msu.data[0]} != MessageType::cr &&
           !is_connectionless(MessageType{msu.data[0]});
}

} // namespace

Link::Link(Profile given, Host& host, int bell)
    : profile(std::move(given)), report{profile.link.id, profile.link.protocol,
                                        profile.link.transport, LinkState::down,
                                        profile.link.peer.front()},
      host_(host), bell_(bell), input_(input_size) {}

bool Link::expects(const Endpoint& peer) const {
    const LinkSettings& link = profile.link;
    return link.server && std::ranges::count(link.peer, peer.address) != 0 &&
           (link.peer_port == 0 || link.peer_port == peer.port);
}

void Link::adopt(std::unique_ptr<Socket> socket) {
    if (socket_) drop("the peer has connected again");
    socket_ = std::move(socket);
    deadline_ = Clock::now() + time_to_connect;
    serve(true);
}

void Link::probe() {
    if (probed_) return;
    probed_ = Clock::now();
    session->send_heartbeat();
}

void Link::dial() {
    const LinkSettings& link = profile.link;
    socket_ = open_socket(profile, bell_);
    socket_->connect({link.peer[attempts_ % link.peer.size()], link.peer_port});
    deadline_ = Clock::now() + time_to_connect;
}

void Link::begin_session() {
    heard_ = drained_ = Clock::now();
    deadline_ = heard_ + time_to_greet;
    next_beat_ = heard_ + milliseconds{profile.link.heartbeat};
    next_repeat_ = heard_ + repeat_period;
    session = Session::start(profile, host_, report);
    host_.changed(report.id, LinkState::connected, {});
}

void Link::drop(const std::string& cause) {
    if (session) {
        ++report.failures;
        for (sccp::Bytes rest = sccp::Bytes{session->output}.subspan(first_whole_); !rest.empty();
             rest = rest.subspan(session->frame_size(rest)))
            if (session->sls_of(rest.first(session->frame_size(rest)))) ++report.discarded;
    }
    session.reset();
    socket_.reset();
    filled_ = written_ = first_whole_ = 0;
    unread_ = false;
    probed_.reset();
    deadline_ = Clock::now() + pause_after(attempts_++);
    host_.changed(report.id, LinkState::down, cause);
    fault_.clear();
}

bool Link::send(const Msu& msu, std::optional<std::uint32_t> routing_context) {
    const bool must_go = waiting() >= output_limit && is_on_sccp_connection(msu);
    if (must_go && waiting() >= connection_output_limit)
        fault_ = "the peer reads too slowly: 64 MiB of messages on SCCP connections are waiting";
    if ((waiting() < output_limit || must_go) && fault_.empty() &&
        session->send(msu, routing_context))
        return true;
    ++report.discarded;
    return false;
}

std::uint8_t Link::congestion() const {
    return static_cast<std::uint8_t>(std::min<std::size_t>(4 * waiting() / output_limit, 3));
}

void Link::write() {
    Octets& output = session->output;
    while (written_ < output.size()) {
        sccp::Bytes rest = sccp::Bytes{output}.subspan(written_);
        if (socket_->has_streams()) rest = rest.first(session->frame_size(rest));
        const std::size_t size =
            socket_->write(rest, socket_->has_streams() ? session->sls_of(rest) : std::nullopt);
        if (size == 0) break;
        written_ += size;
        drained_ = Clock::now();
        for (sccp::Bytes done = sccp::Bytes{output}.subspan(first_whole_); !done.empty();
             done = sccp::Bytes{output}.subspan(first_whole_)) {
            done = done.first(session->frame_size(done));
            if (first_whole_ + done.size() > written_) break;
            if (session->sls_of(done)) ++report.sent;
            first_whole_ += done.size();
        }
    }
    if (first_whole_ < output.size() && first_whole_ < std::max(output_limit, output.size()) / 4)
        return;
    output.erase(output.begin(), output.begin() + static_cast<std::ptrdiff_t>(first_whole_));
    written_ -= first_whole_;
    first_whole_ = 0;
}

bool Link::flush() {
    try {
        if (session && fault_.empty()) write();
    } catch (const LinkError& error) {
        fault_ = error.what();
    }
    return waiting() != 0 || !fault_.empty();
}

void Link::read() {
    for (std::size_t taken = 0;;) {
        const std::size_t before = waiting();
        const std::size_t used = session->receive({input_.data(), filled_});
        std::memmove(input_.data(), input_.data() + used, filled_ -= used);
        answered_beyond_limit_ =
            before < output_limit ? 0 : answered_beyond_limit_ + waiting() - before;
        if (answered_beyond_limit_ > output_limit)
            throw LinkError("the peer does not read the answers that it asks for");
        unread_ = taken >= input_size;
        if (session->stalled || unread_) return;
        const std::size_t size = socket_->read(sccp::MutableBytes{input_}.subspan(filled_));
        if (size == 0) return;
        if (taken == 0) heard_ = Clock::now();
        filled_ += size;
        taken += size;
    }
}

void Link::keep_time() {
    const auto now = Clock::now();
    const milliseconds heartbeat{profile.link.heartbeat};
    if (is_active()) attempts_ = 0;
    if (session->stalled) heard_ = now;
    if (probed_ < heard_) probed_.reset();
    if (probed_ && now - *probed_ > repeat_period) throw LinkError("the peer has connected again");
    if (waiting() == 0) drained_ = now;
    if (session->state != LinkState::connected) deadline_ = now + time_to_greet;
    if (now > deadline_) throw LinkError("the peer did not bring the link up");
    if (now - drained_ > time_to_drain) throw LinkError("the peer has stopped reading");
    if (heartbeat != 0ms && now - heard_ > missed_beats * heartbeat)
        throw LinkError("the peer is silent");
    if (heartbeat != 0ms && now >= next_beat_) {
        next_beat_ = now + heartbeat;
        session->send_heartbeat();
    }
    if (now < next_repeat_) return;
    next_repeat_ = now + repeat_period;
    session->repeat();
}

void Link::serve(bool signalled) {
    try {
        if (!fault_.empty()) {
            read(); // what has arrived is still passed up
            if (session->stalled || unread_) return;
            throw LinkError(fault_);
        }
        if (!socket_ && !profile.link.server && Clock::now() >= deadline_) dial();
        if (!socket_) return;
        if (!session) {
            if (!socket_->is_connected()) {
                if (Clock::now() > deadline_) throw LinkError("cannot connect: there is no answer");
                return;
            }
            begin_session();
        }
        if (signalled || socket_->descriptor() < 0 || session->stalled || unread_) read();
        keep_time();
        flush();
    } catch (const LinkError& error) {
        drop(error.what());
    }
}

pollfd Link::interest() const {
    // A socket that has been hung up on would wake the loop without end.
    if (!socket_ || (session && session->stalled)) return {-1};
    return {socket_->descriptor(),
            static_cast<short>(POLLIN | (!session || waiting() != 0 ? POLLOUT : 0))};
}

milliseconds Link::patience() const {
    return session && session->stalled ? 1ms : unread_ || !fault_.empty() ? 0ms : 100ms;
}

} // namespace tools::sigtran
