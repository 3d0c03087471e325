#include "tools/m3ua/task.hpp"

#include "scp/dsi/messages/fields.hpp"

#include <fmt/core.h>

#include <bit>

namespace tools::sigtran {
namespace {

bool share_listener(const LinkSettings& a, const LinkSettings& b) {
    return a.transport == b.transport && a.local_port == b.local_port && a.local == b.local &&
           a.peer.front().version6 == b.peer.front().version6;
}

template <typename Settings>
Settings required(sccp::Bytes area) {
    const auto settings = unpack<Settings>(area);
    if (!settings) throw LinkError("the parameters are not valid");
    return *settings;
}

} // namespace

Task::Task(sccp::ModuleId self) : SocketTask(self), router_(self, bell_) {
    if (const sccp::MutableBytes memory = gct::lasting_memory(self); !memory.empty())
        memory[0] = sign_of_life;
}

bool Task::handle(gct::Message message, std::unique_lock<std::mutex>& /*turn*/) {
    if (message->type != API_MSG_TX_REQ) {
        command(message);
        return true;
    }
    router_.transfer(message.source(), message->id, message.parameters());
    message.confirm(self_, 0);
    return false;
}

bool Task::flush() {
    bool unfinished = false;
    for (auto& entry : router_.links)
        unfinished = entry.second.flush() || unfinished;
    return unfinished;
}

std::chrono::milliseconds Task::gather(std::vector<pollfd>& polled) {
    std::chrono::milliseconds patience{100};
    polled_links_.clear();
    for (auto& entry : router_.links) {
        polled_links_.push_back(&entry.second);
        polled.push_back(entry.second.interest());
        patience = std::min(patience, entry.second.patience());
    }
    for (const Listener& listener : listeners_)
        polled.push_back({listener.socket->descriptor(), POLLIN});
    return patience;
}

void Task::serve(std::span<const pollfd> polled) {
    const std::size_t count = polled_links_.size();
    for (std::size_t i = 0; i < count; ++i)
        polled_links_[i]->serve(polled[i].revents != 0);
    for (std::size_t i = count; i < polled.size(); ++i)
        if (polled[i].fd < 0 || polled[i].revents != 0) accept(listeners_[i - count]);
    router_.review();
    flush(); // one link's event may have given another something to say
}

/// A link that is active keeps its connection while that answers. One that is not gives it up to a
/// newcomer.
void Task::accept(const Listener& listener) {
    constexpr int max_at_once = 16;
    Endpoint peer;
    for (int count = 0; count < max_at_once; ++count) {
        std::unique_ptr<Socket> socket = listener.socket->accept(peer);
        if (!socket) return;
        const auto rank = [](const Link& link) {
            return std::tuple{link.is_connected(), link.report.state,
                              link.profile.link.peer_port == 0};
        };
        Link* best = nullptr;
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
        if (++strangers_ <= 16 || std::has_single_bit(strangers_))
            fmt::print("m3ua: refused {} port {}: no link that is free has that peer ({} so far)\n",
                       peer.address.text(), peer.port, strangers_);
    }
    ring();
}

/// A client's socket is tried at once, so that a transport that cannot work here is refused.
void Task::prepare(const Profile& profile) {
    for (const Listener& listener : listeners_)
        if (profile.link.server && share_listener(listener.first, profile.link)) return;
    std::unique_ptr<Socket> socket = open_socket(profile, bell_);
    if (!profile.link.server) return;
    socket->listen();
    listeners_.push_back({std::move(socket), profile.link});
}

std::uint8_t Task::configure(const gct::Message& message) {
    const sccp::Bytes area = message.parameters();
    switch (message->type) {
    case message_type::network: router_.add(required<NetworkSettings>(area)); break;
    case message_type::route: router_.add(required<RouteSettings>(area)); break;
    case message_type::link:
        router_.add(required<LinkSettings>(area),
                    [&](const Profile& profile) { prepare(profile); });
        break;
    case MTP_MSG_UPDATE_L4:
        router_.repeat_state(sccp::dsi::mtp_status::dpc.as<sccp::PointCode>(area));
        break;
    case SCPX_MSG_WISH:
        if (message->status > sccp::raw(AspStandbyControl::ActivationPolicy::at_once))
            return SCPE_BAD_PARAM;
        router_.standby_control.handle(AspStandbyControl::ActivationPolicy{message->status},
                                       message->id * std::chrono::milliseconds{100},
                                       message.source());
        break;
    default: return SCPE_BAD_MSG;
    }
    router_.review();
    return 0;
}

void Task::command(gct::Message& message) {
    if (message->type == message_type::read_link) {
        const auto found = router_.links.lower_bound(LinkId{message->id});
        if (found == router_.links.end()) return answer(message, SCPE_BAD_ID, {});
        LinkReport report = found->second.report;
        report.waiting = found->second.waiting();
        report.unroutable = router_.unroutable;
        report.strangers = strangers_;
        answer(message, 0, pack(report));
    } else {
        try {
            message.confirm(self_, configure(message));
        } catch (const LinkError& error) {
            refuse(message, SCPE_BAD_PARAM, error);
        }
    }
}

} // namespace tools::sigtran
