#include "scp/engine/routing/router.hpp"

#include "scp/engine/routing/importance.hpp"

namespace sccp {
namespace {

void count_failure(Resource& resource, const Failure& failure, const RoutingRequest& request) {
    if (request.trial != nullptr) return;
    ResourceCounters& counters = resource.counters;
    ++counters.failed;
    const bool returned =
        request.connection || (request.message != nullptr && request.message->wants_return());
    if (is_congestion(failure.reason))
        ++(returned ? counters.congestion_returned : counters.congestion_discarded);
}

} // namespace

Route Router::route(Address& called, std::optional<std::uint8_t>& hops,
                    const RoutingRequest& request, gtt::GtBuffer& buffer) {
    if (context_.is_loading() && request.query.origin != gtt::Origin::internal &&
        request.trial == nullptr) [[unlikely]]
        return failed_route(Reason::loading);
    if (request.arrived) {
        // A point code in the address of a received message is not used (T1.112.4 2.2.1).
        if (called.route_on == RouteOn::ssn) {
            if (rules_.has_rules_for_any_kind() && called.ssn != Ssn::management)
                if (const auto refusal = screen(called, request)) return {.failure = refusal};
            return to_local(called, request);
        }
        if (!count_hop(hops)) return failed_route(Reason::hop_counter);
    } else if (called.pc && !context_.is_own(*called.pc)) {
        return to_remote(called, *called.pc, request);
    } else if (called.route_on == RouteOn::ssn && (called.pc || !called.title.present())) {
        return to_local(called, request);
    }
    return route_on_gt(called, request, buffer);
}

Route Router::try_route(Address& called, RoutingRequest request, gtt::GtBuffer& buffer,
                        RuleTrace& trace) {
    const NodeCounters before = context_.counters();
    std::optional<std::uint8_t> hops;
    request.trial = &trace;
    const Route result = route(called, hops, request, buffer);
    context_.counters() = before;
    return result;
}

bool Router::meets_partner_rule(Address called, const RoutingRequest& request) {
    if (!rules_.has_partner_rules()) return false;
    gtt::GtBuffer buffer;
    trace_.clear();
    try_route(called, request, buffer, trace_);
    return std::ranges::any_of(trace_,
                               [&](gtt::RuleIndex index) { return rules_.is_partner_rule(index); });
}

Route Router::to_local(const Address& called, const RoutingRequest& request) {
    const PointCode own = context_.network(request.query.from).pc;
    const Ssn ssn = called.subsystem();
    LocalSubsystem* local = resources_.local(ssn);
    if (request.arrived && request.arrived->dpc != own && !context_.is_own(request.arrived->dpc) &&
        (local == nullptr || request.connection || !local->settings.any_dpc || !local->allowed))
        return failed_route(Reason::unknown_point, request.arrived->dpc, ssn);
    if (ssn == Ssn::management && !request.connection &&
        request.query.origin == gtt::Origin::remote)
        return {};

    ++context_.counters().for_local_users;
    if (local == nullptr) return failed_route(Reason::unequipped, own, ssn);
    const auto refused = [&](Reason reason, std::uint8_t priority = 0, std::uint8_t level = 0) {
        const Failure failure{reason, own, ssn, priority, level};
        count_failure(*local, failure, request);
        return Route{local, nullptr, failure};
    };
    if (!local->allowed) return refused(Reason::local_subsystem_prohibited);
    if (request.priority < local->congestion)
        return refused(Reason::local_subsystem_congested, request.priority, local->congestion);
    if (is_backlog_full(local->settings.user, request))
        return refused(Reason::local_subsystem_congested, request.priority, highest_congestion);
    return {local, nullptr, std::nullopt};
}

Route Router::to_remote(const Address& called, PointCode pc, const RoutingRequest& request,
                        const gtt::RuleExtensions* rule) {
    const std::uint8_t priority = request.priority;
    const Ssn ssn = called.subsystem();
    SignallingPoint* sp = resources_.route_to(pc);
    Route route{nullptr, sp, check_sp(sp, pc, ssn, request), rule};
    if (route.failure) {
        if (sp != nullptr) count_failure(*sp, *route.failure, request);
        return route;
    }
    RemoteSubsystem* subsystem =
        called.route_on == RouteOn::ssn && sp->settings.pc == pc ? sp->subsystem(ssn) : nullptr;
    if (subsystem == nullptr) return route;
    if (!subsystem->allowed)
        route.failure = {Reason::remote_subsystem_prohibited, pc, ssn};
    else if (priority < subsystem->congestion)
        route.failure = {Reason::remote_subsystem_congested, pc, ssn, priority,
                         subsystem->congestion};
    if (route.failure) count_failure(*subsystem, *route.failure, request);
    return route;
}

std::optional<Failure> Router::check_sp(SignallingPoint* sp, PointCode pc, Ssn ssn,
                                        const RoutingRequest& request) {
    const std::uint8_t priority = request.priority;
    if (sp == nullptr) return Failure{Reason::unknown_point, pc, ssn};
    if (!sp->allowed || (context_.is_backup() && request.trial == nullptr))
        return Failure{Reason::point_prohibited, pc, ssn};
    if (sp->sccp != SccpStatus::available) return Failure{Reason::sccp_unavailable, pc, ssn};
    if (priority < sp->congestion)
        return Failure{Reason::point_congested, pc, Ssn::unknown, priority, sp->congestion};
    if (Restriction& restriction = sp->restriction; restriction.any()) {
        // Q.714 2.6.1: at the level itself, each sublevel holds back one more share.
        const std::uint8_t importance =
            importance_of(request.message != nullptr ? *request.message : wire::Message{});
        const std::uint8_t level = restriction.level();
        if (importance < level || (importance == level && request.trial == nullptr &&
                                   restriction.turn++ % context_.options().restriction_sublevels <
                                       restriction.sublevel()))
            return Failure{Reason::restricted, pc, Ssn::unknown, importance, level};
    }
    if (context_.sink().has_backlog() &&
        is_backlog_full(sp->settings.mtp.value_or(context_.network(pc).mtp), request))
        return Failure{Reason::point_congested, pc, Ssn::unknown, priority, highest_congestion};
    return std::nullopt;
}

} // namespace sccp
