#include "tools/m3ua/router.hpp"

#include "scp/dsi/messages/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace tools::sigtran {
namespace {

using sccp::raw;
using ServerState = Session::ServerState;
constexpr PointRange every_point{{}, 24};

template <typename Settings>
void require_same(const Settings& running, const Settings& given) {
    if (pack(running) != pack(given))
        throw LinkError("it is already configured otherwise; restart m3ua");
}

} // namespace

void Router::add(const NetworkSettings& settings) {
    if (networks_[settings.number]) require_same(*networks_[settings.number], settings);
    networks_[settings.number] = settings;
    standby_control.governs = standby_control.governs || settings.standby;
}

void Router::add(const RouteSettings& settings) {
    if (!networks_[settings.network]) throw LinkError("its network is not configured");
    Destination& destination = destinations_[{settings.network, settings.destination}];
    destination.announced.reset();
    unannounced_ = true;
    for (const RouteEntry& route_entry : destination.route_entries)
        if (route_entry.settings.link == settings.link)
            return require_same(route_entry.settings, settings);
    if (links.contains(settings.link)) throw LinkError("its link is already running; restart m3ua");
    if (route_count_ == max_routes) throw LinkError("there may be at most 16384 routes");
    ++route_count_;
    destination.route_entries.push_back({settings});
}

template <typename Visit>
void Router::each_way(LinkId link, PointRange points, Visit visit) {
    for (auto& entry : destinations_)
        for (RouteEntry& route_entry : entry.second.route_entries)
            if (route_entry.settings.link == link && points.holds(entry.first.second))
                visit(entry.first, entry.second, route_entry);
}

void Router::add(const LinkSettings& settings, const std::function<void(const Profile&)>& prepare) {
    if (const auto running = links.find(settings.id); running != links.end())
        return require_same(running->second.profile.link, settings);
    if (!networks_[settings.network]) throw LinkError("its network is not configured");
    if (links.size() == max_links) throw LinkError("there may be at most 256 links");
    Profile profile{settings, *networks_[settings.network], {}};
    each_way(settings.id, every_point, [&](const Key&, Destination&, RouteEntry& route_entry) {
        profile.routes.push_back(route_entry.settings);
    });
    if (profile.routes.size() > max_routes_a_link)
        throw LinkError("a link may have at most 1024 routes");
    prepare(profile);
    Link& link = links.try_emplace(settings.id, profile, *this, bell_).first->second;
    each_way(settings.id, every_point,
             [&](const Key&, Destination&, RouteEntry& route_entry) { route_entry.link = &link; });
}

/// Each SLS has a link of its own, and moves only while that one is out.
const Router::RouteEntry* Router::choose(const Destination& destination, std::uint8_t sls) {
    const std::vector<RouteEntry>& route_entries = destination.route_entries;
    const auto open =
        static_cast<std::size_t>(std::ranges::count_if(route_entries, &RouteEntry::is_open));
    if (open == 0) return nullptr;
    const bool shares = route_entries.front().settings.mode != TrafficMode::override;
    if (shares && route_entries[sls % route_entries.size()].is_open())
        return &route_entries[sls % route_entries.size()];
    std::size_t skip = shares ? sls / route_entries.size() % open : 0;
    return &*std::ranges::find_if(route_entries, [&](const RouteEntry& route_entry) {
        return route_entry.is_open() && skip-- == 0;
    });
}

/// A module that is the user of the first network and of others too is told which is meant.
std::uint16_t Router::id_for(std::uint8_t network, std::size_t service) const {
    const bool shared = networks_[0] && std::ranges::count(networks_[0]->users,
                                                           networks_[network]->users[service]) != 0;
    return static_cast<std::uint16_t>((shared ? std::size_t{network} << 8U : 0) | service);
}

void Router::transfer(sccp::ModuleId user, std::uint16_t id, sccp::Bytes msu) {
    const auto* network = std::ranges::find_if(networks_, [&](const auto& one) {
        return one && !msu.empty() && one->users[msu[0] & 0x0fU] == user;
    });
    if (network == networks_.end()) network = networks_.begin();
    if (const std::size_t named = id >> 8U;
        named != 0 && named < network_count && network == networks_.begin())
        network = &networks_[named];
    const auto label = *network ? sccp::wire::decode_label(msu, (*network)->variant) : std::nullopt;
    const auto found =
        label ? destinations_.find({(*network)->number, label->dpc}) : destinations_.end();
    const RouteEntry* chosen =
        found != destinations_.end() ? choose(found->second, label->sls) : nullptr;
    const Msu parts =
        label ? Msu{*label, msu.subspan(sccp::wire::label_size((*network)->variant))} : Msu{};
    if (chosen != nullptr) return forward(found->second, found->first, *chosen, parts);
    if (found != destinations_.end() && is_pending(found->first, found->second)) {
        if (!keep(found->second, parts)) ++unroutable;
        return;
    }
    ++unroutable;
    // A node that is about to hear that it is a backup must not first give up its connections.
    if (standby_control.governs &&
        standby_control.review(links) != AspStandbyControl::AsState::active)
        return;
    if (found != destinations_.end()) found->second.announced.reset();
    unannounced_ = unannounced_ || found != destinations_.end();
    if (label) tell({(*network)->number, label->dpc}, MTP_MSG_PAUSE, 0, 0, 0, label->service());
}

void Router::forward(Destination& destination, const Key& key, const RouteEntry& chosen,
                     const Msu& msu) {
    if (chosen.settings.mode != TrafficMode::broadcast) return send(destination, key, chosen, msu);
    for (const RouteEntry& route_entry : destination.route_entries)
        if (route_entry.is_open()) send(destination, key, route_entry, msu);
}

/// No more than a link can take at once, and still carry the usual priority.
bool Router::keep(Destination& destination, const Msu& msu) {
    constexpr std::size_t max_kept = std::size_t{700} << 10U;
    constexpr std::size_t framing = 40;
    if (destination.kept_octets + framing + msu.data.size() > max_kept) return false;
    destination.kept_octets += framing + msu.data.size();
    destination.kept.emplace_back(msu.label, Octets{msu.data.begin(), msu.data.end()});
    return true;
}

/// Starts T(r) if the last active ASP has just been lost. A failed write takes a link out of use
/// before `changed` is called, so each decision about the destination looks for itself.
bool Router::is_pending(const Key& key, Destination& destination) {
    if (destination.given_up_at) return true;
    if (std::ranges::any_of(destination.route_entries, &RouteEntry::is_serving)) return false;
    for (const RouteEntry& route_entry : destination.route_entries) {
        if (!route_entry.was_serving || route_entry.settings.recovery == 0) continue;
        destination.given_up_at =
            Clock::now() + std::chrono::milliseconds{route_entry.settings.recovery};
        pending_.insert(key);
    }
    return destination.given_up_at.has_value();
}

void Router::end_recovery(const Key& key, Destination& destination) {
    destination.given_up_at.reset();
    destination.kept_octets = 0;
    unannounced_ = true;
    for (const auto& [label, data] : std::exchange(destination.kept, {})) {
        if (const RouteEntry* chosen = choose(destination, label.sls))
            forward(destination, key, *chosen, {label, data});
        else
            ++unroutable;
    }
}

/// As an MTP does, it warns of congestion for the first message and for every eighth.
void Router::send(Destination& destination, const Key& key, const RouteEntry& route_entry,
                  const Msu& msu) {
    route_entry.link->send(msu, route_entry.settings.routing_context);
    const std::uint8_t level = route_entry.link->congestion();
    if (level == 0)
        destination.since_warning = 0;
    else if (destination.since_warning++ % 8 == 0)
        tell(key, MTP_MSG_STATUS, MTPSTATUS_CONGESTED, level);
}

Host::Delivery Router::deliver(LinkId link, const Msu& msu) {
    const NetworkSettings& network = links.at(link).profile.network;
    const sccp::ModuleId user = network.users[msu.label.service()];
    if (user == sccp::ModuleId{}) return Delivery::impossible;
    announce(); // so that the user can answer
    if (is_behind(user)) return Delivery::later;
    errno = 0;
    gct::Message message = gct::Message::allocate(
        API_MSG_RX_IND, self_, user, sccp::wire::label_size(network.variant) + msu.data.size());
    if (!message) return errno == EMSGSIZE ? Delivery::impossible : Delivery::later;
    message->id = id_for(network.number, msu.label.service());
    sccp::wire::store(
        sccp::wire::encode_label(message.parameters().data(), msu.label, network.variant),
        msu.data);
    return message.send() ? Delivery::done : Delivery::impossible;
}

void Router::changed(LinkId link, LinkState state, const std::string& cause) {
    Link& changing = links.at(link);
    const LinkState before = changing.report.state;
    log(changing, state, cause);
    const LinkSettings& settings = changing.profile.link;
    const bool afresh =
        state != before && (before == LinkState::down || before == LinkState::active);
    each_way(link, every_point,
             [&](const Key& key, Destination& destination, RouteEntry& route_entry) {
                 // A backup that takes over has traffic at once, and does not wait for its audit.
                 if (afresh)
                     route_entry.barred =
                         settings.to_gateway && settings.audits && !standby_control.governs;
                 const bool vacant =
                     std::ranges::none_of(destination.route_entries, &RouteEntry::is_serving);
                 const bool pending = is_pending(key, destination);
                 if (before == LinkState::connected && state == LinkState::inactive &&
                     settings.mode == TrafficMode::override)
                     changing.session->tell_of(route_entry.settings.routing_context,
                                               !vacant   ? ServerState::active
                                               : pending ? ServerState::pending
                                                         : ServerState::inactive);
                 if (std::exchange(route_entry.was_serving, route_entry.is_serving()) !=
                     route_entry.is_serving())
                     settle_rivals(destination, route_entry);
             });
    unannounced_ = true;
}

/// The links to one destination are the ASPs of one application server (RFC 4666 4.3.4.3).
void Router::settle_rivals(const Destination& destination, const RouteEntry& route_entry) {
    const bool vacant = std::ranges::none_of(destination.route_entries, &RouteEntry::is_serving);
    for (const RouteEntry& rival : destination.route_entries) {
        if (&rival == &route_entry || rival.link == nullptr || !rival.link->session) continue;
        Session& session = *rival.link->session;
        const Session::Server server = rival.settings.routing_context;
        if (vacant)
            session.tell_of(server, ServerState::pending);
        else if (route_entry.was_serving && route_entry.link->session->overrides &&
                 rival.is_serving())
            session.overridden(server);
        else if (route_entry.was_serving && route_entry.link->session->overrides)
            session.tell_of(server, ServerState::active);
    }
}

bool Router::is_behind(sccp::ModuleId user) {
    return user != sccp::ModuleId{} && gct::is_swamped(user);
}

bool Router::has_user_behind(LinkId link) const {
    return std::ranges::any_of(links.at(link).profile.network.users, is_behind);
}

/// A link that keeps failing in the same way is logged once.
void Router::log(Link& link, LinkState state, const std::string& cause) {
    constexpr std::size_t longest = 180;
    const std::string_view words = std::string_view{cause}.substr(0, longest);
    LinkReport& report = link.report;
    const bool same =
        report.state == state && (words.empty() || std::ranges::equal(words, report.last_cause));
    report.state = state;
    if (!words.empty()) report.last_cause.assign(words.begin(), words.end());
    // A burst of 100 lines, and then 10 a second.
    const auto now = Clock::now();
    if (same || next_line_ > now) return;
    next_line_ =
        std::max(next_line_, now - std::chrono::seconds{10}) + std::chrono::milliseconds{100};

    fmt::print("m3ua: link {} is {}{}{}\n", raw(report.id), name_of(state),
               words.empty() ? "" : ": ", words);
    const sccp::ModuleId management = link.profile.network.management;
    if (gct::pending_messages(management) > gct::standard_pool_size().value_or(0) / 8) return;
    gct::Message event =
        gct::Message::allocate(message_type::link_state, self_, management, words.size());
    if (!event) return;
    event->id = raw(report.id);
    event->status = raw(state);
    std::ranges::copy(words, event.parameters().begin());
    event.send();
}

void Router::reachable(LinkId link, PointRange points, bool is) {
    each_way(link, points,
             [&](const Key&, Destination&, RouteEntry& route_entry) { route_entry.barred = !is; });
    unannounced_ = true;
}

/// SCCP abates by its timer, and would take a level of 0 for congestion.
void Router::congested(LinkId link, PointRange points, std::uint8_t level) {
    announce();
    each_way(link, points, [&](const Key& key, Destination&, RouteEntry&) {
        if (level != 0 && !has_user_behind(link))
            tell(key, MTP_MSG_STATUS, MTPSTATUS_CONGESTED, level);
    });
}

void Router::user_unavailable(LinkId link, PointRange points, std::uint16_t user,
                              std::uint16_t cause) {
    announce();
    each_way(link, points, [&](const Key& key, Destination&, RouteEntry&) {
        if (!has_user_behind(link))
            tell(key, MTP_MSG_STATUS, MTPSTATUS_USER_UNAVAILABLE, 0, cause, user);
    });
}

void Router::repeat_state(sccp::PointCode pc) {
    for (auto& entry : destinations_)
        if (entry.first.second == pc) entry.second.announced.reset();
    unannounced_ = true;
}

/// A backup is told nothing of destinations: its links are idle, and not broken.
void Router::review() {
    std::erase_if(pending_, [&](const Key& key) {
        Destination& destination = destinations_.at(key);
        const bool over = std::ranges::any_of(destination.route_entries, &RouteEntry::is_open) ||
                          Clock::now() >= destination.given_up_at;
        if (over) end_recovery(key, destination);
        return over;
    });
    if (standby_control.review(links) == AspStandbyControl::AsState::active ||
        !standby_control.governs)
        announce_destinations();
    standby_control.report(self_);
}

void Router::announce_destinations() {
    if (!unannounced_) return;
    for (auto& [key, destination] : destinations_) {
        const bool open = is_pending(key, destination) ||
                          std::ranges::any_of(destination.route_entries, &RouteEntry::is_open);
        if (destination.announced == open) continue;
        if (!tell(key, open ? MTP_MSG_RESUME : MTP_MSG_PAUSE)) return;
        destination.announced = open;
    }
    unannounced_ = false;
}

bool Router::tell(const Key& key, std::uint16_t type, std::uint8_t status, std::uint16_t level,
                  std::uint16_t cause, std::optional<std::uint16_t> service) {
    namespace field = sccp::dsi::mtp_status;
    const auto& users = networks_[key.first]->users;
    for (std::size_t indicator = 0; indicator < users.size(); ++indicator) {
        if (users[indicator] == sccp::ModuleId{} || (service && *service != indicator)) continue;
        gct::Message message = gct::Message::allocate(
            type, self_, users[indicator], type == MTP_MSG_STATUS ? MTPML_STATUS : MTPML_PAUSE);
        if (!message) return false;
        message->id = id_for(key.first, indicator);
        message->status = status;
        field::dpc.set(message.parameters(), raw(key.second));
        field::cong_level.set(message.parameters(), level);
        field::cause.set(message.parameters(), cause);
        message.send();
    }
    return true;
}

} // namespace tools::sigtran
