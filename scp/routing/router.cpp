#include "scp/routing/router.hpp"

namespace sccp {
namespace {

/// How often one message may be translated at this node.
constexpr int most_translations = 4;

Ssn ssn_of(const Address& address) {
    return address.ssn.value_or(Ssn::unknown);
}

Route failed(Reason reason, PointCode pc = {}, Ssn ssn = {}) {
    return {nullptr, nullptr, Failure{reason, pc, ssn}};
}

} // namespace

struct Router::Attempt {
    const Journey& journey;
    bool has_alternative;
};

Route Router::route(Address& called, std::optional<std::uint8_t>& hops, const Journey& journey,
                    gtt::TitleBuffer& buffer) {
    const PointCode own = context_.settings.pc;
    if (journey.arrived) {
        // A point code in the address of a received message is not used (T1.112.4 2.2.1).
        if (called.route_on == RouteOn::ssn) return to_local(called, journey);
        if (hops && *hops <= 1) return failed(Reason::hop_counter);
        if (hops) --*hops;
    } else if (called.pc && *called.pc != own) {
        return to_remote(called, *called.pc, journey);
    } else if (called.route_on == RouteOn::ssn && (called.pc || !called.title.present())) {
        return to_local(called, journey);
    }

    ++context_.statistics.translated;
    for (int round = 0; round < most_translations; ++round) {
        if (const auto reason = translate(called, journey, buffer)) return failed(*reason);
        // Only a rule that leaves the point code to a load-share table can end with none.
        if (!called.pc) return failed(Reason::point_prohibited, {}, ssn_of(called));
        if (called.route_on == RouteOn::ssn && !called.names_subsystem()) break;
        if (*called.pc != own) return to_remote(called, *called.pc, journey);
        if (called.names_subsystem()) return to_local(called, journey);
    }
    return failed(Reason::translation_error);
}

std::optional<Reason> Router::try_translation(Address& called, gtt::Query query,
                                              gtt::TitleBuffer& buffer) {
    Trail trail;
    Journey journey{query};
    journey.trial = &trail;
    return translate(called, journey, buffer);
}

Route Router::try_route(Address& called, Journey journey, gtt::TitleBuffer& buffer, Trail& trail) {
    const Statistics before = context_.statistics;
    std::optional<std::uint8_t> hops;
    journey.trial = &trail;
    const Route result = route(called, hops, journey, buffer);
    context_.statistics = before;
    return result;
}

std::optional<Reason> Router::translate(Address& called, const Journey& journey,
                                        gtt::TitleBuffer& buffer) {
    const gtt::Match match = rules_.match(called, journey.query);
    if (match.entry == nullptr)
        return match.kind_known ? Reason::no_rule_for_digits : Reason::no_rule_for_kind;
    if (journey.trial != nullptr) journey.trial->push_back(match.index);
    const gtt::Entry& rule = *match.entry;
    if (!rule.backup) {
        if (!rules_.apply(match, rule.primary, called, buffer)) return Reason::translation_error;
        if (rule.primary.table()) settle(called, rule.primary, {journey, false});
        return std::nullopt;
    }

    // The input's title may be in `buffer` itself, so neither result goes there until it is chosen.
    gtt::TitleBuffer primary_title;
    gtt::TitleBuffer backup_title;
    Address primary = called;
    Address backup = called;
    if (!rules_.apply(match, rule.primary, primary, primary_title))
        return Reason::translation_error;
    bool use_backup = false;
    if (!settle(primary, rule.primary, {journey, true})) {
        LocalSubsystem* replaced =
            primary.pc == context_.settings.pc ? resources_.local(ssn_of(primary)) : nullptr;
        if (replaced != nullptr && journey.trial == nullptr) ++replaced->sent_to_backup;
        // When neither can be reached, it is the primary that the failure names.
        use_backup = rules_.apply(match, *rule.backup, backup, backup_title) &&
                     settle(backup, *rule.backup, {journey, false});
    }
    called = use_backup ? backup : primary;
    const gtt::TitleBuffer& title = use_backup ? backup_title : primary_title;
    if (called.title.octets.data() == title.data()) {
        buffer = title;
        called.title.octets = {buffer.data(), called.title.octets.size()};
    }
    return std::nullopt;
}

/// Picks the point code of a translated address (DSI manual 2.8.2). True if it can be reached.
bool Router::settle(Address& address, const gtt::Translation& translation, const Attempt& attempt) {
    const auto id = translation.table();
    if (!id) return is_available(address, *address.pc, address.route_on == RouteOn::ssn);

    gtt::ShareTable& table = *rules_.share_table(*id);
    const bool end_points = table.settings().end_points;
    const bool own_available =
        address.pc &&
        is_available(address, *address.pc, end_points || address.route_on == RouteOn::ssn);
    if (!end_points && attempt.has_alternative && address.pc && !own_available) return false;

    const auto place =
        table.choose(attempt.journey.share_key, attempt.journey.segment,
                     [&](PointCode pc) { return is_available(address, pc, end_points); });
    if (attempt.journey.trial == nullptr) table.record(place);
    if (place) address.pc = table.settings().points[*place];
    return place || own_available;
}

/// A local subsystem is always looked at. A remote one that is not configured counts as available.
bool Router::is_available(const Address& address, PointCode pc, bool with_subsystem) {
    if (pc == context_.settings.pc) {
        if (!address.names_subsystem()) return true;
        const LocalSubsystem* local = resources_.local(*address.ssn);
        return local != nullptr && local->allowed;
    }
    const Point* point = resources_.way_to(pc);
    if (point == nullptr || !point->allowed) return false;
    const RemoteSubsystem* subsystem =
        with_subsystem ? resources_.remote(pc, ssn_of(address)) : nullptr;
    return subsystem == nullptr || subsystem->allowed;
}

Route Router::to_local(const Address& called, const Journey& journey) {
    const PointCode own = context_.settings.pc;
    const Ssn ssn = ssn_of(called);
    LocalSubsystem* local = resources_.local(ssn);
    if (journey.arrived && journey.arrived->dpc != own &&
        (local == nullptr || journey.connection || !local->settings.any_point || !local->allowed))
        return failed(Reason::unknown_point, journey.arrived->dpc, ssn);
    if (ssn == Ssn::management && !journey.connection &&
        journey.query.origin == gtt::Origin::remote)
        return {};

    ++context_.statistics.for_local_users;
    if (local == nullptr) return failed(Reason::unequipped, own, ssn);
    if (!local->allowed)
        return {local, nullptr, Failure{Reason::local_subsystem_prohibited, own, ssn}};
    const std::uint8_t congestion = journey.priority < local->congestion        ? local->congestion
                                    : overwhelms(local->settings.user, journey) ? highest_congestion
                                                                                : 0;
    if (congestion == 0) return {local, nullptr, std::nullopt};
    return {local, nullptr,
            Failure{Reason::local_subsystem_congested, own, ssn, journey.priority, congestion}};
}

Route Router::to_remote(const Address& called, PointCode pc, const Journey& journey) {
    const std::uint8_t priority = journey.priority;
    const Ssn ssn = ssn_of(called);
    Point* point = resources_.way_to(pc);
    Route route{nullptr, point, check_point(point, pc, ssn, priority)};
    if (!route.failure && overwhelms(point->settings.mtp.value_or(context_.settings.mtp), journey))
        route.failure = {Reason::point_congested, pc, Ssn::unknown, priority, highest_congestion};
    if (route.failure || called.route_on != RouteOn::ssn || point->settings.pc != pc) return route;

    const RemoteSubsystem* subsystem = point->subsystem(ssn);
    if (subsystem == nullptr) return route;
    if (!subsystem->allowed)
        route.failure = {Reason::remote_subsystem_prohibited, pc, ssn};
    else if (priority < subsystem->congestion)
        route.failure = {Reason::remote_subsystem_congested, pc, ssn, priority,
                         subsystem->congestion};
    return route;
}

std::optional<Failure> Router::check_point(const Point* point, PointCode pc, Ssn ssn,
                                           std::uint8_t priority) {
    if (point == nullptr) return Failure{Reason::unknown_point, pc, ssn};
    if (!point->allowed) return Failure{Reason::point_prohibited, pc, ssn};
    if (priority < point->congestion)
        return Failure{Reason::point_congested, pc, Ssn::unknown, priority, point->congestion};
    return std::nullopt;
}

} // namespace sccp
