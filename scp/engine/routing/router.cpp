#include "scp/engine/routing/router.hpp"

#include "scp/engine/routing/importance.hpp"

namespace sccp {
namespace {

void count_failure(Resource& culprit, const Failure& failure, const Journey& journey) {
    if (journey.trial != nullptr) return;
    ++culprit.tallies.failed;
    if (is_congestion(failure.reason))
        culprit.tallies.towards.count(
            journey.connection || (journey.message != nullptr && journey.message->wants_return()));
}

} // namespace

Route Router::route(Address& called, std::optional<std::uint8_t>& hops, const Journey& journey,
                    gtt::TitleBuffer& buffer) {
    if (context_.loading && journey.query.origin != gtt::Origin::internal &&
        journey.trial == nullptr) [[unlikely]]
        return failed(Reason::loading);
    if (journey.arrived) {
        // A point code in the address of a received message is not used (T1.112.4 2.2.1).
        if (called.route_on == RouteOn::ssn) {
            if (rules_.has_rules_for_any_kind() && called.ssn != Ssn::management)
                if (const auto barred = screen(called, journey)) return {nullptr, nullptr, barred};
            return to_local(called, journey);
        }
        if (!count_hop(hops)) return failed(Reason::hop_counter);
    } else if (called.pc && !context_.is_own(*called.pc)) {
        return to_remote(called, *called.pc, journey);
    } else if (called.route_on == RouteOn::ssn && (called.pc || !called.title.present())) {
        return to_local(called, journey);
    }
    return by_title(called, journey, buffer);
}

Route Router::try_route(Address& called, Journey journey, gtt::TitleBuffer& buffer, Trail& trail) {
    const Statistics before = context_.statistics;
    std::optional<std::uint8_t> hops;
    journey.trial = &trail;
    const Route result = route(called, hops, journey, buffer);
    context_.statistics = before;
    return result;
}

bool Router::meets_partner_rule(Address called, const Journey& journey) {
    if (!rules_.has_partner_rules()) return false;
    gtt::TitleBuffer buffer;
    trail_.clear();
    try_route(called, journey, buffer, trail_);
    return std::ranges::any_of(trail_,
                               [&](gtt::RuleIndex index) { return rules_.is_partner_rule(index); });
}

Route Router::to_local(const Address& called, const Journey& journey) {
    const PointCode own = context_.network(journey.query.from).pc;
    const Ssn ssn = called.subsystem();
    LocalSubsystem* local = resources_.local(ssn);
    if (journey.arrived && journey.arrived->dpc != own && !context_.is_own(journey.arrived->dpc) &&
        (local == nullptr || journey.connection || !local->settings.any_point || !local->allowed))
        return failed(Reason::unknown_point, journey.arrived->dpc, ssn);
    if (ssn == Ssn::management && !journey.connection &&
        journey.query.origin == gtt::Origin::remote)
        return {};

    ++context_.statistics.for_local_users;
    if (local == nullptr) return failed(Reason::unequipped, own, ssn);
    const auto refused = [&](Reason reason, std::uint8_t priority = 0, std::uint8_t level = 0) {
        const Failure failure{reason, own, ssn, priority, level};
        count_failure(*local, failure, journey);
        return Route{local, nullptr, failure};
    };
    if (!local->allowed) return refused(Reason::local_subsystem_prohibited);
    if (journey.priority < local->congestion)
        return refused(Reason::local_subsystem_congested, journey.priority, local->congestion);
    if (overwhelms(local->settings.user, journey))
        return refused(Reason::local_subsystem_congested, journey.priority, highest_congestion);
    return {local, nullptr, std::nullopt};
}

Route Router::to_remote(const Address& called, PointCode pc, const Journey& journey,
                        const gtt::Refinement* rule) {
    const std::uint8_t priority = journey.priority;
    const Ssn ssn = called.subsystem();
    Point* point = resources_.way_to(pc);
    Route route{nullptr, point, check_point(point, pc, ssn, journey), rule};
    if (route.failure) {
        if (point != nullptr) count_failure(*point, *route.failure, journey);
        return route;
    }
    RemoteSubsystem* subsystem = called.route_on == RouteOn::ssn && point->settings.pc == pc
                                     ? point->subsystem(ssn)
                                     : nullptr;
    if (subsystem == nullptr) return route;
    if (!subsystem->allowed)
        route.failure = {Reason::remote_subsystem_prohibited, pc, ssn};
    else if (priority < subsystem->congestion)
        route.failure = {Reason::remote_subsystem_congested, pc, ssn, priority,
                         subsystem->congestion};
    if (route.failure) count_failure(*subsystem, *route.failure, journey);
    return route;
}

std::optional<Failure> Router::check_point(Point* point, PointCode pc, Ssn ssn,
                                           const Journey& journey) {
    const std::uint8_t priority = journey.priority;
    if (point == nullptr) return Failure{Reason::unknown_point, pc, ssn};
    if (!point->allowed || (context_.stands_by() && journey.trial == nullptr))
        return Failure{Reason::point_prohibited, pc, ssn};
    if (point->sccp != SccpStatus::available) return Failure{Reason::sccp_unavailable, pc, ssn};
    if (priority < point->congestion)
        return Failure{Reason::point_congested, pc, Ssn::unknown, priority, point->congestion};
    if (Restriction& restriction = point->restriction; restriction.any()) {
        // Q.714 2.6.1: at the level itself, each sublevel holds back one more share.
        const std::uint8_t importance =
            importance_of(journey.message != nullptr ? *journey.message : wire::Message{});
        const std::uint8_t level = restriction.level();
        if (importance < level ||
            (importance == level && journey.trial == nullptr &&
             restriction.turn++ % context_.options.restriction_sublevels < restriction.sublevel()))
            return Failure{Reason::restricted, pc, Ssn::unknown, importance, level};
    }
    if (context_.sink.has_backlog() &&
        overwhelms(point->settings.mtp.value_or(context_.network(pc).mtp), journey))
        return Failure{Reason::point_congested, pc, Ssn::unknown, priority, highest_congestion};
    return std::nullopt;
}

} // namespace sccp
