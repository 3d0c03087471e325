#include "tools/m3ua/task.hpp"

#include "scp/dsi/fields.hpp"
#include "tools/sigtran/packing.hpp"

#include <fmt/core.h>

#include <bit>
#include <thread>

#include <sys/eventfd.h>
#include <unistd.h>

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

Task::Task(sccp::ModuleId self)
    : self_(self), bell_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)), router_(self, bell_) {
    if (bell_ < 0) fail("eventfd");
    if (const sccp::MutableBytes memory = gct::lasting_memory(self); !memory.empty())
        memory[0] = sign_of_life;
}

Task::~Task() {
    router_.links.clear();
    listeners_.clear();
    close(bell_);
}

void Task::run() {
    std::thread sockets{[this] { serve_sockets(); }};
    std::exception_ptr failure;
    try {
        serve_queue();
    } catch (...) {
        failure = std::current_exception();
    }
    {
        const std::lock_guard lock{turn_};
        stopping_ = true;
    }
    eventfd_write(bell_, 1);
    sockets.join();
    if (failure) std::rethrow_exception(failure);
}

void Task::serve_queue() {
    constexpr int batch = 256;
    const gct::Mailbox mailbox{self_};
    while (gct::Message message = mailbox.receive()) {
        const std::lock_guard lock{turn_};
        bool ring = false;
        for (int count = 1; message; ++count) {
            ring = ring || message->type != API_MSG_TX_REQ;
            handle(std::move(message));
            message = count < batch ? gct::Message::grab(self_) : gct::Message{};
        }
        for (auto& entry : router_.links)
            ring = entry.second.flush() || ring;
        if (ring) eventfd_write(bell_, 1);
    }
}

void Task::serve_sockets() {
    std::vector<pollfd> polled;
    std::vector<Link*> links;
    for (std::unique_lock lock{turn_}; !stopping_;) {
        std::chrono::milliseconds patience{100};
        polled.clear();
        links.clear();
        for (auto& entry : router_.links) {
            links.push_back(&entry.second);
            polled.push_back(entry.second.interest());
            patience = std::min(patience, entry.second.patience());
        }
        const std::size_t listening = listeners_.size();
        for (const Listener& listener : listeners_)
            polled.push_back({listener.socket->descriptor(), POLLIN});
        polled.push_back({bell_, POLLIN});

        lock.unlock();
        poll(polled.data(), polled.size(), static_cast<int>(patience.count()));
        eventfd_t rings = 0;
        if (polled.back().revents != 0) eventfd_read(bell_, &rings);
        lock.lock();

        for (std::size_t i = 0; i < links.size(); ++i)
            links[i]->serve(polled[i].revents != 0);
        for (std::size_t i = 0; i < listening; ++i)
            if (const pollfd& entry = polled[links.size() + i]; entry.fd < 0 || entry.revents != 0)
                accept(listeners_[i]);
        for (Link* link : links)
            link->flush(); // one link's event may have given another something to say
        router_.announce();
    }
}

/// A link that is active keeps its connection while that answers. One that is not gives it up to a
/// newcomer.
void Task::accept(const Listener& listener) {
    constexpr int most_at_once = 16;
    Endpoint peer;
    for (int count = 0; count < most_at_once; ++count) {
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
    eventfd_write(bell_, 1);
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

void Task::answer(const gct::Message& request, std::uint8_t status, sccp::Bytes parameters) const {
    if (!request.wants_confirmation()) return;
    gct::Message reply =
        gct::Message::allocate(static_cast<std::uint16_t>(request->type & ~REQUEST), self_,
                               request.source(), parameters.size());
    if (!reply) return;
    reply->id = request->id;
    reply->status = status;
    std::ranges::copy(parameters, reply.parameters().begin());
    reply.send();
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
    default: return SCPE_BAD_MSG;
    }
    router_.announce();
    return 0;
}

void Task::handle(gct::Message message) {
    if (message->type == API_MSG_TX_REQ) {
        router_.transfer(message.source(), message->id, message.parameters());
        message.confirm(self_, 0);
    } else if (message->type == message_type::read_link) {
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
            const std::string_view cause = error.what();
            fmt::print("m3ua: refused a configuration: {}\n", cause);
            answer(message, SCPE_BAD_PARAM, Octets(cause.begin(), cause.end()));
        }
    }
}

} // namespace tools::sigtran
