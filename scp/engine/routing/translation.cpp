// Global title translation (GTT): which of a rule's results is used, given what is accessible now.
#include "sccp/detail/octets.hpp"
#include "scp/engine/routing/router.hpp"

namespace sccp {

struct Router::Attempt {
    const RoutingRequest& request;
    bool has_alternative;
};

std::optional<Reason> Router::try_translation(Address& called, gtt::Query query,
                                              gtt::GtBuffer& buffer) {
    RuleTrace trace;
    RoutingRequest request{query};
    request.trial = &trace;
    const gtt::RuleExtensions* used = nullptr;
    const auto failure = translate(called, request, buffer, used);
    return failure ? std::optional{failure->reason} : std::nullopt;
}

/// Notes that the rule was used. Gives the failure if the rule refuses or drops the message.
std::optional<Failure> Router::count_hit(const gtt::Match& match, const RoutingRequest& request) {
    if (request.trial != nullptr)
        request.trial->push_back(match.index);
    else
        ++match.entry->hits;
    const gtt::Action action = match.entry->action();
    if (action == gtt::Action::translate) return std::nullopt;
    Failure failure{action == gtt::Action::refuse ? Reason::refused : Reason::dropped};
    failure.cause = match.entry->extensions->cause;
    return failure;
}

std::optional<Failure> Router::screen(const Address& called, const RoutingRequest& request) {
    const gtt::Match match =
        called.route_on == RouteOn::ssn || called.title.digit_count() > gtt::max_digits
            ? rules_.match_sender(called, request.query)
            : rules_.match(called, request.query);
    if (match.entry == nullptr || match.entry->action() == gtt::Action::translate)
        return std::nullopt;
    return count_hit(match, request);
}

[[gnu::always_inline]] inline std::optional<Failure>
Router::translate(Address& called, const RoutingRequest& request, gtt::GtBuffer& buffer,
                  const gtt::RuleExtensions*& used) {
    if (const gtt::Numbering& numbering = context_.network(request.query.from).numbering;
        numbering.country.count != 0)
        numbering.normalise(called.title, buffer);
    const gtt::Match match = rules_.match(called, request.query);
    if ((match.entry == nullptr || match.by_default) && route_on_gt_point_code(called, request))
        return std::nullopt;
    if (match.entry == nullptr)
        return Failure{match.kind_known ? Reason::no_rule_for_digits : Reason::no_rule_for_kind};
    const gtt::Entry& rule = *match.entry;
    if (request.trial == nullptr && !rule.extensions) [[likely]]
        ++rule.hits;
    else if (const auto refusal = count_hit(match, request))
        return refusal;
    if (rule.extensions) used = rule.extensions.get();
    if (rule.backup ? !choose_result(called, match, request, buffer)
                    : !rules_.apply(match, rule.primary, called, buffer))
        return Failure{Reason::translation_error};
    if (!rule.backup && rule.primary.table()) choose_dpc(called, rule.primary, {request, false});
    return std::nullopt;
}

Route Router::route_on_gt(Address& called, const RoutingRequest& request, gtt::GtBuffer& buffer) {
    if (context_.is_loading() && request.trial == nullptr) [[unlikely]]
        return failed_route(Reason::loading);
    ++context_.counters().translated;
    const gtt::RuleExtensions* used = nullptr;
    for (int round = 0; round < max_translations; ++round) {
        if (const auto failure = translate(called, request, buffer, used))
            return {.failure = failure};
        // Only a rule that leaves the point code to a load-share table can end with none.
        if (!called.pc) return failed_route(Reason::point_prohibited, {}, called.subsystem());
        if (called.route_on == RouteOn::ssn && !called.names_subsystem()) {
            // Q.714 2.8.2: a result that is routed on an SSN which it lacks is no translation.
            Failure failure{Reason::translation_error};
            if (!context_.network(request.query.from).variant.ansi)
                failure.cause = raw(wire::ReturnCause::no_translation_for_address);
            return {.failure = failure};
        }
        if (!context_.is_own(*called.pc)) return to_remote(called, *called.pc, request, used);
        if (called.names_subsystem()) return to_local(called, request);
    }
    return failed_route(Reason::translation_error);
}

/// T1.112.3 B.4: a GT of type 4 is a point code. If only a gateway's mask covers that, the GT is
/// kept.
bool Router::route_on_gt_point_code(Address& called, const RoutingRequest& request) {
    constexpr std::uint8_t point_code_type = 4;
    const wire::Variant variant = context_.network(request.query.from).variant;
    const GlobalTitle& gt = called.title;
    if (!context_.options().gt_is_point_code || !variant.ansi || gt.form != TitleForm::type ||
        gt.type() != point_code_type || gt.signals().size() != variant.pc_octets() ||
        !called.names_subsystem())
        return false;
    const PointCode pc = wire::load_pc(gt.signals().data(), variant);
    const bool final = context_.is_own(pc) || resources_.signalling_point(pc) != nullptr;
    if (!final && resources_.route_to(pc) == nullptr) return false;
    called.pc = pc;
    if (final) {
        called.route_on = RouteOn::ssn;
        called.title = {};
    }
    return true;
}

/// For a rule with a backup. False if the primary cannot be made.
bool Router::choose_result(Address& called, const gtt::Match& match, const RoutingRequest& request,
                           gtt::GtBuffer& buffer) {
    // The input's GT may be in `buffer` itself, so neither result goes there until it is chosen.
    const gtt::Entry& rule = *match.entry;
    gtt::GtBuffer primary_gt;
    gtt::GtBuffer backup_gt;
    Address primary = called;
    Address backup = called;
    if (!rules_.apply(match, rule.primary, primary, primary_gt)) return false;

    const auto backup_is_up = [&] {
        return rules_.apply(match, *rule.backup, backup, backup_gt) &&
               choose_dpc(backup, *rule.backup, {request, false});
    };
    bool use_backup = false;
    if (!choose_dpc(primary, rule.primary, {request, true})) {
        LocalSubsystem* replaced = primary.pc && context_.is_own(*primary.pc)
                                       ? resources_.local(primary.subsystem())
                                       : nullptr;
        if (replaced != nullptr && request.trial == nullptr) ++replaced->counters.sent_to_backup;
        use_backup = backup_is_up(); // if both are down, the failure names the primary
    } else if (diverts(primary.subsystem(), request) && is_congested(*primary.pc)) {
        use_backup = backup_is_up() && !is_congested(*backup.pc);
    }
    called = use_backup ? backup : primary;
    const gtt::GtBuffer& gt = use_backup ? backup_gt : primary_gt;
    if (called.title.octets.data() == gt.data()) {
        buffer = gt;
        called.title.octets = {buffer.data(), called.title.octets.size()};
    }
    return true;
}

/// Picks the DPC of a translated address (DSI manual 2.8.2: load sharing). True if it is available.
bool Router::choose_dpc(Address& address, const gtt::Translation& translation,
                        const Attempt& attempt) {
    const auto id = translation.table();
    const bool on_ssn = address.route_on == RouteOn::ssn;
    if (!id) return is_available(address.subsystem(), *address.pc, on_ssn);

    gtt::ShareTable& table = *rules_.share_table(*id);
    const gtt::ShareSettings& shared = table.settings();
    const bool own_available =
        address.pc && is_available(address.subsystem(), *address.pc, shared.end_points || on_ssn);
    if (!shared.end_points && attempt.has_alternative && address.pc && !own_available) return false;

    const auto ssn_at = [&](std::size_t place) {
        return !shared.preferences.empty() && shared.preferences[place].ssn != Ssn::unknown
                   ? shared.preferences[place].ssn
                   : address.subsystem();
    };
    const bool with_subsystem = shared.end_points || (on_ssn && !shared.preferences.empty());
    const auto choose = [&](bool uncongested) {
        return table.choose(
            attempt.request.share_key, attempt.request.segment, [&](std::size_t place) {
                return is_available(ssn_at(place), shared.points[place], with_subsystem) &&
                       !(uncongested && is_congested(shared.points[place]));
            });
    };
    auto place = choose(false);
    const auto diverted =
        place && diverts(ssn_at(*place), attempt.request) && is_congested(shared.points[*place])
            ? choose(true)
            : std::nullopt;
    if (diverted) place = diverted;
    if (attempt.request.trial == nullptr) table.record(place, diverted.has_value());
    if (!place) return own_available;
    address.pc = shared.points[*place];
    if (ssn_at(*place) != Ssn::unknown) address.ssn = ssn_at(*place);
    return true;
}

/// A remote subsystem counts only with `with_subsystem`, and is available if it is not configured.
bool Router::is_available(Ssn ssn, PointCode pc, bool with_subsystem) {
    if (context_.is_own(pc)) {
        const LocalSubsystem* local = resources_.local(ssn);
        return ssn == Ssn::unknown || (local != nullptr && local->allowed);
    }
    const SignallingPoint* sp = resources_.route_to(pc);
    if (sp == nullptr || !sp->is_available()) return false;
    const RemoteSubsystem* subsystem = with_subsystem ? resources_.remote(pc, ssn) : nullptr;
    return subsystem == nullptr || subsystem->allowed;
}

bool Router::is_congested(PointCode pc) {
    const SignallingPoint* sp = context_.is_own(pc) ? nullptr : resources_.route_to(pc);
    return sp != nullptr && (sp->congestion != 0 || sp->restriction.any());
}

// T1.112.4 5.2.4: class 0 traffic may be diverted from a congested signalling point
bool Router::diverts(Ssn ssn, const RoutingRequest& request) {
    const wire::Message* message = request.message;
    return message != nullptr && wire::is_unitdata(message->type) && message->protocol_class == 0 &&
           context_.options(ssn).divert;
}

} // namespace sccp
