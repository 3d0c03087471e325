#include "scp/management/management.hpp"

#include <algorithm>
#include <utility>

namespace sccp {
namespace {

using wire::ScmgType;

std::uint8_t priority_of(ScmgType type) {
    if (type == ScmgType::ssa || type == ScmgType::ssp) return 3;
    return type == ScmgType::sst ? 2 : 1;
}

} // namespace

Outcome Management::set_in_service(Ssn ssn, bool in_service) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (in_service && subsystem->settings.heartbeat)
        heartbeats_.start(subsystem->heartbeat, *subsystem, context_.now,
                          context_.timeouts.heartbeat);
    notifier_.begin_event();
    change(*subsystem, in_service);
    return Outcome::done;
}

Outcome Management::set_congestion(Ssn ssn, std::uint8_t level) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (level > highest_congestion) return Outcome::invalid;
    change_subsystem_congestion(*subsystem, level);
    return Outcome::done;
}

// 5.3.5
Outcome Management::request_withdrawal(Ssn ssn, PointCode replicate) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (resources_.way_to(replicate) == nullptr || !subsystem->allowed) return Outcome::invalid;
    grants_.start(subsystem->awaiting_grant, *subsystem, context_.now,
                  context_.timeouts.coordinated_change);
    send(replicate, about(*subsystem, ScmgType::sor));
    return Outcome::done;
}

Outcome Management::grant_withdrawal(Ssn ssn, PointCode requester, Ssn withdrawn) {
    const LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (resources_.way_to(requester) == nullptr) return Outcome::invalid;
    send(requester, {ScmgType::sog, withdrawn, requester, subsystem->settings.multiplicity});
    return Outcome::done;
}

// 5.2.2
void Management::pause(PointCode pc) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    notifier_.begin_event();
    point->congestion = 0;
    point->abatement.stop();
    if (std::exchange(point->allowed, false)) {
        tell_users(*point, {Kind::inaccessible, Ssn::unknown, pc});
        listener_->point_changed(pc, Condition::network_failure);
    }
    for (auto& entry : point->subsystems) {
        change(entry.second, false);
        entry.second.test.stop();
    }
}

// 5.2.3
void Management::resume(PointCode pc) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    notifier_.begin_event();
    change_congestion(*point, 0);
    if (!std::exchange(point->allowed, true)) {
        tell_users(*point, {Kind::accessible, Ssn::unknown, pc});
        listener_->point_changed(pc, Condition::network_recovered);
    }
    for (auto& entry : point->subsystems) {
        RemoteSubsystem& subsystem = entry.second;
        if (subsystem.settings.allowed_on_resume)
            change(subsystem, true);
        else if (!subsystem.allowed && !subsystem.test.running())
            start_test(subsystem);
    }
}

// 5.2.4
void Management::point_congested(PointCode pc, std::uint8_t level) {
    Point* point = resources_.point(pc);
    if (point == nullptr || !point->allowed) return;
    notifier_.begin_event();
    // An MTP with no congestion levels reports congestion as level 0, and never reports its end.
    const std::uint8_t least =
        context_.settings.mtp_reports_abatement ? 0 : std::max<std::uint8_t>(point->congestion, 1);
    change_congestion(*point, level == 0 ? least : std::min(level, highest_congestion));
}

// 5.5
void Management::remote_sccp_unavailable(PointCode pc, bool unequipped) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    notifier_.begin_event();
    for (auto& entry : point->subsystems) {
        RemoteSubsystem& subsystem = entry.second;
        change(subsystem, false);
        if (unequipped)
            subsystem.test.stop();
        else if (point->allowed && !subsystem.test.running())
            start_test(subsystem);
    }
}

void Management::receive(Bytes data, PointCode from) {
    const auto message = wire::decode_scmg(data, context_.settings.variant);
    if (!message) return context_.syntax_error();
    notifier_.begin_event();
    switch (message->type) {
    case ScmgType::ssa:
    case ScmgType::ssp: return receive_status(*message, from);
    case ScmgType::sst: return receive_test(*message, from);
    case ScmgType::sor: return receive_withdrawal_request(*message);
    case ScmgType::sog: return receive_withdrawal_grant(*message);
    case ScmgType::ssc:
        // Its eight levels, spread over our three.
        if (RemoteSubsystem* subsystem = resources_.remote(message->pc, message->ssn))
            change_subsystem_congestion(
                *subsystem, static_cast<std::uint8_t>(
                                (std::min<unsigned>(message->congestion, 8) * 3 + 7) / 8));
        return;
    case ScmgType::sbr:
    case ScmgType::snr:
    case ScmgType::srt: return; // the traffic-mix procedure is optional
    }
}

// 5.3.2.2 and 5.3.3
void Management::receive_status(const wire::Scmg& message, PointCode from) {
    RemoteSubsystem* subsystem = resources_.remote(message.pc, message.ssn);
    if (subsystem == nullptr) return;
    const bool allowed = message.type == ScmgType::ssa;
    subsystem->multiplicity = message.multiplicity;
    // Only first-hand news is passed on, or two nodes could pass it round for ever (5.3.7).
    if (change(*subsystem, allowed) && from == message.pc) tell_points(*subsystem, message);
    if (!allowed && resources_.point(message.pc)->allowed && !subsystem->test.running())
        start_test(*subsystem);
}

// 5.3.4.3
void Management::receive_test(const wire::Scmg& message, PointCode from) {
    if (message.pc != context_.settings.pc) return;
    if (message.ssn == Ssn::management && context_.settings.answer_management_test)
        return send(from, {ScmgType::ssa, Ssn::management, message.pc});
    const LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (subsystem != nullptr && subsystem->allowed && !subsystem->ignoring_tests.running())
        send(from, about(*subsystem, ScmgType::ssa));
}

void Management::receive_withdrawal_request(const wire::Scmg& message) {
    const LocalSubsystem* replicate = resources_.local(message.ssn);
    // One that is leaving itself has nothing to offer.
    if (replicate == nullptr || !replicate->allowed || replicate->awaiting_grant.running()) return;
    context_.sink.inform(
        replicate->settings.status_user, message.ssn,
        {Kind::withdrawal_requested, message.ssn, message.pc, message.multiplicity});
}

void Management::receive_withdrawal_grant(const wire::Scmg& message) {
    LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (message.pc != context_.settings.pc || subsystem == nullptr ||
        !subsystem->awaiting_grant.running())
        return;
    subsystem->awaiting_grant.stop();
    ignored_tests_.start(subsystem->ignoring_tests, *subsystem, context_.now,
                         context_.timeouts.ignore_test);
    ++context_.statistics.withdrawals_granted;
    context_.sink.inform(subsystem->settings.status_user, message.ssn,
                         {Kind::withdrawal_granted, {}, {}, message.multiplicity});
    context_.sink.report(Incident::withdrawal_granted, message.ssn);
    tell_points(*subsystem, about(*subsystem, ScmgType::ssp));
}

// 5.3.2.1
void Management::refuse_traffic(const LocalSubsystem& subsystem, PointCode from) {
    send(from, about(subsystem, ScmgType::ssp));
}

void Management::tick() {
    const Tick now = context_.now;
    notifier_.tick();
    tests_.expire(now, [&](RemoteSubsystem& subsystem) {
        start_test(subsystem);
        send(subsystem.settings.pc,
             {ScmgType::sst, subsystem.settings.ssn, subsystem.settings.pc, 0});
    });
    heartbeats_.expire(now, [&](LocalSubsystem& subsystem) { change(subsystem, false); });
    grants_.expire(now, [&](LocalSubsystem& subsystem) {
        ++context_.statistics.withdrawals_denied;
        context_.sink.report(Incident::withdrawal_denied, subsystem.settings.ssn);
    });
    ignored_tests_.expire(now, [](LocalSubsystem&) {});
    const auto one_less = [](const Resource& resource) {
        return static_cast<std::uint8_t>(resource.congestion - 1);
    };
    point_abatements_.expire(now, [&](Resource& point) {
        change_congestion(static_cast<Point&>(point), one_less(point));
    });
    subsystem_abatements_.expire(now, [&](Resource& subsystem) {
        change_subsystem_congestion(subsystem, one_less(subsystem));
    });
}

void Management::forget(const ResourceName& name) {
    if (!name.pc) notifier_.forget(*name.ssn);
}

void Management::change(LocalSubsystem& subsystem, bool allowed) {
    if (std::exchange(subsystem.allowed, allowed) == allowed) return;
    if (!allowed) {
        subsystem.heartbeat.stop();
        subsystem.awaiting_grant.stop();
        subsystem.ignoring_tests.stop();
        change_subsystem_congestion(subsystem, 0);
        listener_->user_left(subsystem.settings.ssn);
    }
    const wire::Scmg news = about(subsystem, allowed ? ScmgType::ssa : ScmgType::ssp);
    tell_users(subsystem, {allowed ? Kind::in_service : Kind::out_of_service, news.ssn, news.pc,
                           news.multiplicity});
    tell_points(subsystem, news);
}

bool Management::change(RemoteSubsystem& subsystem, bool allowed) {
    if (allowed)
        subsystem.test.stop();
    else
        change_subsystem_congestion(subsystem, 0);
    if (std::exchange(subsystem.allowed, allowed) == allowed) return false;
    tell_users(subsystem, {allowed ? Kind::in_service : Kind::out_of_service,
                           subsystem.settings.ssn, subsystem.settings.pc, subsystem.multiplicity});
    return true;
}

void Management::change_congestion(Point& point, std::uint8_t level) {
    point.abatement.stop();
    if (level != 0 && !context_.settings.mtp_reports_abatement)
        point_abatements_.start(point.abatement, point, context_.now,
                                context_.timeouts.point_congestion);
    const std::uint8_t before = std::exchange(point.congestion, level);
    if (before == level) return;
    tell_users(point, {Kind::congested, Ssn::unknown, point.settings.pc, 0, level});
    if (before == 0 || level == 0)
        listener_->point_changed(point.settings.pc, level == 0 ? Condition::network_recovered
                                                               : Condition::network_congestion);
}

void Management::change_subsystem_congestion(Resource& subsystem, std::uint8_t level) {
    subsystem.congestion = level;
    subsystem.abatement.stop();
    if (level != 0)
        subsystem_abatements_.start(subsystem.abatement, subsystem, context_.now,
                                    context_.timeouts.subsystem_congestion);
}

void Management::start_test(RemoteSubsystem& subsystem) {
    tests_.start(subsystem.test, subsystem, context_.now, context_.timeouts.status_test);
}

wire::Scmg Management::about(const LocalSubsystem& subsystem, ScmgType type) const {
    return {type, subsystem.settings.ssn, context_.settings.pc, subsystem.settings.multiplicity};
}

// 5.3.6
void Management::tell_users(const Resource& resource, const StatusIndication& indication) {
    for (const Concerned& concerned : resource.concerned)
        if (const Ssn* user = std::get_if<Ssn>(&concerned)) notifier_.notify(*user, indication);
}

// 5.3.7
void Management::tell_points(const Resource& resource, const wire::Scmg& message) {
    for (const Concerned& concerned : resource.concerned)
        if (const PointCode* pc = std::get_if<PointCode>(&concerned);
            pc != nullptr && *pc != message.pc)
            send(*pc, message);
}

void Management::send(PointCode to, const wire::Scmg& scmg) {
    const Settings& settings = context_.settings;
    const std::uint8_t priority =
        settings.management_priorities ? priority_of(scmg.type) : usual_priority;
    const Point* point = resources_.way_to(to);
    // Congestion does not hold these back: they are what makes traffic stop. The MTP may still.
    if (point == nullptr || !point->allowed) return;

    wire::ScmgBuffer buffer;
    wire::Message message;
    if (settings.prefer_extended) {
        message.type = wire::MessageType::xudt;
        message.hops = settings.hops;
    }
    message.data = wire::encode_scmg(scmg, settings.variant, buffer);
    message.called = Address{RouteOn::ssn, point->settings.national, Ssn::management, to, {}};
    message.calling =
        Address{RouteOn::ssn, point->settings.national, Ssn::management, std::nullopt, {}};
    network_.prepare_called(*message.called);
    network_.prepare_calling(*message.calling);
    // One link for each subsystem, so that an SSA cannot overtake the SSP before it.
    network_.send(*point, message, {raw(scmg.ssn), priority, to});
}

} // namespace sccp
