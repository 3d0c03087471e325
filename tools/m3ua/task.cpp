// The requests that m3ua handles, and the choice of a link for each incoming connection.
#include "tools/m3ua/task.hpp"

#include "scp/dsi/messages/fields.hpp"

#include <fmt/core.h>

namespace tools::sigtran {
namespace {

using namespace std::chrono_literals;

bool share_listener(const LinkSettings& a, const LinkSettings& b) {
    return a.transport == b.transport && a.local_port == b.local_port && a.local == b.local &&
           a.peer.front().version6 == b.peer.front().version6;
}

template <typename Settings>
Settings unpack_or_throw(sccp::Bytes area) {
    const auto settings = unpack<Settings>(area);
    if (!settings) throw LinkError("the parameters are not valid");
    return *settings;
}

} // namespace

M3uaTask::M3uaTask(sccp::ModuleId self) : SocketTask(self), router_(self, wakeup_fd_) {
    if (const sccp::MutableBytes memory = gct::module_memory(self); !memory.empty())
        memory[0] = started_marker;
}

bool M3uaTask::handle(gct::Message message, std::unique_lock<std::mutex>& /*lock*/) {
    if (message->type == API_MSG_TX_REQ) {
        router_.transfer(message.source(), message->id, message.parameters());
        message.confirm(self_, 0);
        return false;
    }
    try {
        if (message->type == message_type::read_link)
            read_link(message);
        else
            message.confirm(self_, configure(message));
    } catch (const LinkError& error) {
        refuse(message, SCPE_BAD_PARAM, error);
    }
    return true;
}

std::chrono::milliseconds M3uaTask::prepare_poll(std::vector<pollfd>& polled) {
    std::chrono::milliseconds timeout = BufferedLink::default_poll_timeout;
    polled_links_.clear();
    for (auto& entry : router_.links) {
        polled_links_.push_back(&entry.second);
        polled.push_back(entry.second.poll_entry());
        timeout = std::min(timeout, entry.second.poll_timeout());
    }
    for (const Listener& listener : listeners_)
        polled.push_back({listener.socket->descriptor(), POLLIN});
    return timeout;
}

void M3uaTask::handle_poll(std::span<const pollfd> polled) {
    const std::size_t count = polled_links_.size();
    for (std::size_t i = 0; i < count; ++i)
        polled_links_[i]->handle_poll(polled[i].revents != 0);
    for (std::size_t i = count; i < polled.size(); ++i)
        if (polled[i].fd < 0 || polled[i].revents != 0) accept(listeners_[i - count]);
    router_.update();
    flush(); // an event on one link may have queued output on another
}

/// An active link keeps its connection if that answers a probe. Any other link gives up its
/// connection for the new one.
void M3uaTask::accept(const Listener& listener) {
    constexpr int max_at_once = 16;
    Endpoint peer;
    for (int count = 0; count < max_at_once; ++count) {
        std::unique_ptr<Socket> socket = listener.socket->accept(peer);
        if (!socket) return;
        const auto rank = [](const SigtranLink& link) {
            return std::tuple{link.is_connected(), link.report.state,
                              link.profile.link.peer_port == 0};
        };
        SigtranLink* best = nullptr;
        for (auto& [id, link] : router_.links)
            if (link.expects(peer) && share_listener(link.profile.link, listener.first) &&
                !link.is_active() && (best == nullptr || rank(link) < rank(*best)))
                best = &link;
        if (best != nullptr) {
            best->adopt(std::move(socket));
            continue;
        }
        for (auto& [id, link] : router_.links)
            if (link.expects(peer) && link.is_active()) link.probe();
        log_throttled(refused_connections_,
                      fmt::format("m3ua: refused {} port {}: no link that is free has that peer",
                                  peer.address.text(), peer.port));
    }
    wake_socket_thread();
}

/// A client's socket is opened once here, so that a transport that this host lacks is refused.
void M3uaTask::prepare(const LinkProfile& profile) {
    for (const Listener& listener : listeners_)
        if (profile.link.server && share_listener(listener.first, profile.link)) return;
    std::unique_ptr<Socket> socket = open_socket(profile, wakeup_fd_);
    if (!profile.link.server) return;
    socket->listen();
    listeners_.push_back({std::move(socket), profile.link});
}

std::uint8_t M3uaTask::configure(const gct::Message& message) {
    using Policy = AspStandbyControl::ActivationPolicy;
    const sccp::Bytes area = message.parameters();
    switch (message->type) {
    case message_type::network: router_.add(unpack_or_throw<NetworkSettings>(area)); break;
    case message_type::route: router_.add(unpack_or_throw<RouteSettings>(area)); break;
    case message_type::link:
        router_.add(unpack_or_throw<LinkSettings>(area),
                    [&](const LinkProfile& profile) { prepare(profile); });
        break;
    case MTP_MSG_UPDATE_L4:
        router_.repeat_state(sccp::dsi::mtp_status::dpc.as<sccp::PointCode>(area));
        break;
    case SCPX_MSG_WISH:
        if (message->status > sccp::raw(Policy::at_once)) return SCPE_BAD_PARAM;
        router_.standby_control.handle(Policy{message->status}, message->id * 100ms,
                                       message.source());
        break;
    default: return SCPE_BAD_MSG;
    }
    router_.update();
    return 0;
}

void M3uaTask::read_link(const gct::Message& request) const {
    const auto found = router_.links.lower_bound(LinkId{request->id});
    if (found == router_.links.end()) return send_confirmation(request, SCPE_BAD_ID, {});
    LinkReport report = found->second.report;
    report.sent = found->second.frames_sent();
    report.waiting = found->second.waiting();
    report.unroutable = router_.unroutable;
    report.refused_connections = refused_connections_;
    send_confirmation(request, 0, pack(report));
}

} // namespace tools::sigtran
