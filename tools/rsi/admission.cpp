// Gives each incoming connection to a server link. With TLS that waits for the handshake, so that
// an unauthenticated peer can neither occupy a link nor end its connection.
#include "tools/rsi/task.hpp"

#include <fmt/core.h>

namespace tools::rsi {
namespace {

bool is_loopback(const IpAddress& address) {
    return address.version6 ? address == IpAddress::parse("::1") : address.octets[0] == 127;
}

} // namespace

Endpoint RsiTask::local_of(const RsiLink& link) const {
    return {link.settings.local.value_or(policy_.listen), link.settings.port};
}

bool RsiTask::admits(const RsiLink& link, const IpAddress& peer) const {
    const std::vector<IpAddress>& listed =
        link.settings.peers.empty() ? policy_.allowed : link.settings.peers;
    return listed.empty() ? is_loopback(peer) : std::ranges::count(listed, peer) != 0;
}

void RsiTask::listen_for(const RsiLink& link) {
    const Endpoint local = local_of(link);
    if (std::ranges::count(listeners_, local, &Listener::local) != 0) return;
    if (is_loopback(local.address) && !std::ranges::all_of(link.settings.peers, is_loopback))
        fmt::print(
            "rsi: link {} listens on loopback, where its peer cannot reach it: see --listen\n",
            sccp::raw(link.id));
    std::unique_ptr<Socket> socket = open_tcp_socket(local.address.version6 ? AF_INET6 : AF_INET);
    socket->bind(local);
    socket->listen();
    listeners_.push_back({local, std::move(socket)});
}

void RsiTask::close_unused_listeners() {
    std::erase_if(listeners_, [&](const Listener& listener) {
        const bool unused = std::ranges::none_of(links_, [&](const auto& entry) {
            const RsiLink& link = entry.second;
            return link.settings.server && link.report.state != RSI_LINK_DEACTIVATED &&
                   local_of(link) == listener.local;
        });
        // The socket thread's poll would otherwise keep the port bound for a moment longer.
        if (unused) shutdown(listener.socket->descriptor(), SHUT_RDWR);
        return unused;
    });
}

/// Chooses among the server links that admit this peer, and prefers a free one.
RsiLink* RsiTask::best_link_for(const Endpoint& local, const IpAddress& peer,
                                const SecureStream* secured) {
    const auto rank = [](const RsiLink& link) {
        return std::pair{!link.can_adopt(), link.is_connected()};
    };
    RsiLink* best = nullptr;
    for (auto& [id, link] : links_)
        if (link.settings.server && local_of(link) == local && admits(link, peer) &&
            (secured == nullptr || secured->peer_is(link.settings.peer_name)) &&
            (best == nullptr || rank(link) < rank(*best)))
            best = &link;
    return best;
}

void RsiTask::refuse_connection(const Endpoint& local, const Endpoint& peer,
                                const std::string& cause) {
    log_throttled(refused_connections_, fmt::format("rsi: refused {} port {}: {}",
                                                    peer.address.text(), peer.port, cause));
    if (RsiLink* link = best_link_for(local, peer.address)) link->record_refusal(cause);
}

void RsiTask::accept(const Listener& listener) {
    constexpr int max_at_once = 16;
    constexpr std::size_t max_handshakes = 64;
    Endpoint peer;
    for (int count = 0; count < max_at_once; ++count) {
        std::unique_ptr<Socket> socket = listener.socket->accept(peer);
        if (!socket) return;
        RsiLink* link = best_link_for(listener.local, peer.address);
        if (link == nullptr) {
            refuse_connection(listener.local, peer, "it is not a listed peer");
        } else if (policy_.tls) {
            if (handshakes_.size() == max_handshakes) handshakes_.pop_front();
            handshakes_.push_back({listener.local, peer, Clock::now() + std::chrono::seconds{3},
                                   policy_.tls->secure(std::move(socket), /*server=*/true)});
        } else if (link->can_adopt()) {
            link->adopt(std::move(socket), peer);
        } else {
            refuse_connection(listener.local, peer, "its link is in use");
        }
    }
}

bool RsiTask::advance_handshake(Handshake& handshake) {
    try {
        if (!handshake.stream->is_connected()) {
            if (Clock::now() < handshake.deadline) return false;
            throw LinkError("it did not finish the handshake");
        }
        RsiLink* link =
            best_link_for(handshake.local, handshake.peer.address, handshake.stream.get());
        if (link == nullptr)
            throw LinkError("the peer's certificate is refused: hostname mismatch");
        if (!link->can_adopt()) throw LinkError("its link is in use");
        link->adopt(std::move(handshake.stream), handshake.peer);
    } catch (const LinkError& error) {
        refuse_connection(handshake.local, handshake.peer, error.what());
    }
    return true;
}

} // namespace tools::rsi
