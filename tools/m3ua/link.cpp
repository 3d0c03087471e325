#include "tools/m3ua/link.hpp"

#include "scp/wire/message.hpp"

#include <algorithm>
#include <cstring>

namespace tools::sigtran {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

constexpr std::size_t input_size = 8 * max_frame_size;
constexpr std::size_t output_limit = std::size_t{1} << 20U;
/// A gap would corrupt a class 2 connection, so connection-oriented SCCP messages may go on queuing
/// up to this. Beyond it the link fails, which SCCP hears of.
constexpr std::size_t connection_output_limit = 64 * output_limit;
constexpr auto time_to_connect = 5s;
constexpr auto time_to_come_up = 10s;
constexpr auto time_to_drain = 30s;
constexpr auto t_ack = 2s;
constexpr int max_missed_heartbeats = 3;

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

SigtranLink::SigtranLink(LinkProfile given, SessionOwner& owner, int wakeup_fd)
    : profile(std::move(given)), report{profile.link.id, profile.link.protocol,
                                        profile.link.transport, LinkState::down,
                                        profile.link.peer.front()},
      owner_(owner), wakeup_fd_(wakeup_fd), input_(input_size) {}

bool SigtranLink::expects(const Endpoint& peer) const {
    const LinkSettings& link = profile.link;
    return link.server && std::ranges::count(link.peer, peer.address) != 0 &&
           (link.peer_port == 0 || link.peer_port == peer.port);
}

void SigtranLink::adopt(std::unique_ptr<Socket> socket) {
    if (socket_) drop("the peer has connected again");
    socket_ = std::move(socket);
    deadline_ = Clock::now() + time_to_connect;
    handle_poll(true);
}

void SigtranLink::probe() {
    if (probed_) return;
    probed_ = Clock::now();
    session->send_heartbeat();
}

void SigtranLink::connect_to_peer() {
    const LinkSettings& link = profile.link;
    socket_ = open_socket(profile, wakeup_fd_);
    socket_->connect({link.peer[attempts_ % link.peer.size()], link.peer_port});
    deadline_ = Clock::now() + time_to_connect;
}

void SigtranLink::begin_session() {
    last_read_ = last_write_ = Clock::now();
    deadline_ = last_read_ + time_to_come_up;
    next_heartbeat_ = last_read_ + milliseconds{profile.link.heartbeat};
    t_ack_expiry_ = last_read_ + t_ack;
    session = Session::start(profile, owner_, report);
    owner_.changed(report.id, LinkState::connected, {});
}

void SigtranLink::drop(const std::string& cause) {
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
    owner_.changed(report.id, LinkState::down, cause);
    fault_.clear();
}

bool SigtranLink::send(const Msu& msu, std::optional<std::uint32_t> routing_context) {
    const bool must_go = waiting() >= output_limit && is_on_sccp_connection(msu);
    if (must_go && waiting() >= connection_output_limit)
        fault_ = "the peer reads too slowly: 64 MiB of messages on SCCP connections are waiting";
    if ((waiting() < output_limit || must_go) && fault_.empty() &&
        session->send(msu, routing_context))
        return true;
    ++report.discarded;
    return false;
}

std::uint8_t SigtranLink::congestion() const {
    return static_cast<std::uint8_t>(std::min<std::size_t>(4 * waiting() / output_limit, 3));
}

void SigtranLink::write() {
    Octets& output = session->output;
    while (written_ < output.size()) {
        sccp::Bytes rest = sccp::Bytes{output}.subspan(written_);
        if (socket_->has_streams()) rest = rest.first(session->frame_size(rest));
        const std::size_t size =
            socket_->write(rest, socket_->has_streams() ? session->sls_of(rest) : std::nullopt);
        if (size == 0) break;
        written_ += size;
        last_write_ = Clock::now();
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

bool SigtranLink::flush() {
    try {
        if (session && fault_.empty()) write();
    } catch (const LinkError& error) {
        fault_ = error.what();
    }
    return waiting() != 0 || !fault_.empty();
}

void SigtranLink::read() {
    for (std::size_t total_read = 0;;) {
        const std::size_t before = waiting();
        const std::size_t used = session->receive({input_.data(), filled_});
        std::memmove(input_.data(), input_.data() + used, filled_ -= used);
        answered_beyond_limit_ =
            before < output_limit ? 0 : answered_beyond_limit_ + waiting() - before;
        if (answered_beyond_limit_ > output_limit)
            throw LinkError("the peer does not read the answers that it asks for");
        unread_ = total_read >= input_size;
        if (session->stalled || unread_) return;
        const std::size_t size = socket_->read(sccp::MutableBytes{input_}.subspan(filled_));
        if (size == 0) return;
        if (total_read == 0) last_read_ = Clock::now();
        filled_ += size;
        total_read += size;
    }
}

void SigtranLink::check_timers() {
    const auto now = Clock::now();
    const milliseconds heartbeat{profile.link.heartbeat};
    if (is_active()) attempts_ = 0;
    if (session->stalled) last_read_ = now;
    if (probed_ < last_read_) probed_.reset();
    if (probed_ && now - *probed_ > t_ack) throw LinkError("the peer has connected again");
    if (waiting() == 0) last_write_ = now;
    if (session->state != LinkState::connected) deadline_ = now + time_to_come_up;
    if (now > deadline_) throw LinkError("the peer did not bring the link up");
    if (now - last_write_ > time_to_drain) throw LinkError("the peer has stopped reading");
    if (heartbeat != 0ms && now - last_read_ > max_missed_heartbeats * heartbeat)
        throw LinkError("the peer is silent");
    if (heartbeat != 0ms && now >= next_heartbeat_) {
        next_heartbeat_ = now + heartbeat;
        session->send_heartbeat();
    }
    if (now < t_ack_expiry_) return;
    t_ack_expiry_ = now + t_ack;
    session->handle_t_ack();
}

void SigtranLink::handle_poll(bool signalled) {
    try {
        if (!fault_.empty()) {
            read(); // what has arrived is still passed up
            if (session->stalled || unread_) return;
            throw LinkError(fault_);
        }
        if (!socket_ && !profile.link.server && Clock::now() >= deadline_) connect_to_peer();
        if (!socket_) return;
        if (!session) {
            if (!socket_->is_connected()) {
                if (Clock::now() > deadline_) throw LinkError("cannot connect: there is no answer");
                return;
            }
            begin_session();
        }
        if (signalled || socket_->descriptor() < 0 || session->stalled || unread_) read();
        check_timers();
        flush();
    } catch (const LinkError& error) {
        drop(error.what());
    }
}

pollfd SigtranLink::poll_entry() const {
    // A socket that has been hung up on would wake the loop without end.
    if (!socket_ || (session && session->stalled)) return {-1};
    return {socket_->descriptor(),
            static_cast<short>(POLLIN | (!session || waiting() != 0 ? POLLOUT : 0))};
}

milliseconds SigtranLink::poll_timeout() const {
    return session && session->stalled ? 1ms : unread_ || !fault_.empty() ? 0ms : 100ms;
}

} // namespace tools::sigtran
