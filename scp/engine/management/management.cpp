#include "scp/engine/management/management.hpp"

#include <algorithm>

namespace sccp {
namespace {

using wire::ScmgType;

std::uint8_t priority_of(ScmgType type) {
    if (type == ScmgType::ssa || type == ScmgType::ssp) return 3;
    return type == ScmgType::sst ? 2 : 1;
}

} // namespace

Outcome Management::set_in_service(Ssn ssn, bool in_service) {
    if (ssn == Ssn::management) return set_sccp_in_service(in_service);
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (in_service && subsystem->settings.heartbeat)
        heartbeats_.start(subsystem->heartbeat, *subsystem, context_.now,
                          allowing_for_partner(context_.timeouts.t_hbt));
    // The first user is the sign that a node that has just started is configured.
    if (in_service && !std::exchange(has_had_user_, true)) announce_restart();
    notifier_.begin_event();
    if (in_service && !second_hand_) tell_role(*subsystem);
    if (!second_hand_) context_.journal.declare(ssn, in_service);
    change(*subsystem, in_service, !second_hand_);
    return Outcome::done;
}

void Management::watch_heartbeat(Ssn ssn) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem != nullptr && subsystem->allowed && subsystem->settings.heartbeat &&
        !subsystem->heartbeat.running())
        heartbeats_.start(subsystem->heartbeat, *subsystem, context_.now, context_.timeouts.t_hbt);
}

Outcome Management::set_congestion(Ssn ssn, std::uint8_t level) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (level > highest_congestion) return Outcome::invalid;
    if (level > subsystem->congestion) ++congestion_spells_;
    change_congestion(*subsystem, level);
    return Outcome::done;
}

// T1.112.4 5.2.2: signalling point prohibited
void Management::pause(PointCode pc) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    notifier_.begin_event();
    broadcast({Broadcast::Kind::prohibited, pc});
    point->congestion = point->mtp_congestion = 0;
    point->abatement.stop();
    point->returning = false;
    const bool was_allowed = std::exchange(point->allowed, false);
    lift_restriction(*point);
    if (was_allowed) {
        tell_users(*point, {Kind::inaccessible, Ssn::unknown, pc});
        listener_->point_changed(pc, Condition::network_failure);
    }
    if (context_.options.remote_sccp_status) change(*point, SccpStatus::inaccessible);
    for (auto& entry : point->subsystems) {
        change(entry.second, false);
        entry.second.test.stop();
        entry.second.source = Subsystem::Source::presumed;
    }
    if (was_allowed) translator_changed(*point);
}

// T1.112.4 5.2.3: signalling point allowed
void Management::resume(PointCode pc) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    if (context_.network(pc).restart_ends != 0) {
        point->returning = true;
        return;
    }
    notifier_.begin_event();
    broadcast({Broadcast::Kind::allowed, pc});
    mtp_congestion_reported(*point, 0);
    lift_restriction(*point);
    const bool was_allowed = std::exchange(point->allowed, true);
    if (!was_allowed) {
        tell_users(*point, {Kind::accessible, Ssn::unknown, pc});
        listener_->point_changed(pc, Condition::network_recovered);
    }
    sccp_returned(*point, false);
    if (!was_allowed) translator_changed(*point);
    ask_partner_about(*point);
}

// T1.112.4 5.2.4: signalling point congested
void Management::point_congested(PointCode pc, std::uint8_t level) {
    Point* point = resources_.point(pc);
    if (point == nullptr || !point->allowed) return;
    notifier_.begin_event();
    if (context_.restricts(pc)) {
        if (level == 0 && context_.settings.mtp_reports_abatement) return;
        broadcast({Broadcast::Kind::congested, pc, Ssn::unknown, std::max<std::uint8_t>(level, 1)});
        return restrict_further(*point);
    }
    // An MTP with no congestion levels reports congestion as level 0, and never reports its end.
    const std::uint8_t minimum =
        context_.settings.mtp_reports_abatement ? 0 : std::max<std::uint8_t>(point->congestion, 1);
    mtp_congestion_reported(*point, level == 0 ? minimum : std::min(level, highest_congestion));
}

void Management::receive(const wire::Message& unitdata, PointCode from) {
    NetworkState& network = context_.network(from);
    const auto message = wire::decode_scmg(unitdata.data, network.variant);
    if (!message) return context_.routing_failed({Reason::bad_scmg, from}, unitdata);
    ++network.counts[message->type].received;
    notifier_.begin_event();
    switch (message->type) {
    case ScmgType::ssa:
    case ScmgType::ssp: return receive_status(*message, from);
    case ScmgType::sst: return receive_test(*message, from);
    case ScmgType::sor: return receive_withdrawal_request(*message);
    case ScmgType::sog: return receive_withdrawal_grant(*message, from);
    case ScmgType::ssc: return receive_congestion(*message);
    case ScmgType::sbr:
    case ScmgType::snr: return receive_routing(*message, from);
    case ScmgType::srt: return receive_routing_test(*message, from);
    }
}

// T1.112.4 5.3.2.2 and 5.3.3: receiving SSP and SSA
void Management::receive_status(const wire::Scmg& message, PointCode from) {
    if (message.ssn == Ssn::management) receive_sccp_status(message);
    RemoteSubsystem* subsystem = resources_.remote(message.pc, message.ssn);
    if (subsystem == nullptr) return;
    const bool allowed = message.type == ScmgType::ssa;
    subsystem->multiplicity = message.multiplicity;
    heard(*subsystem, allowed, message.multiplicity);
    // Only first-hand news is passed on, or two nodes could pass it round for ever
    // (T1.112.4 5.3.7).
    if (change(*subsystem, allowed) && from == message.pc) tell_points(*subsystem, message);
    if (!allowed && resources_.point(message.pc)->allowed && !subsystem->test.running())
        start_test(*subsystem);
}

// T1.112.4 5.3.4.3: receiving a subsystem status test
void Management::receive_test(const wire::Scmg& message, PointCode from) {
    if (!context_.is_own(message.pc) || !sccp_in_service_) return;
    if (message.ssn == Ssn::management &&
        (context_.settings.answer_management_test || context_.options.remote_sccp_status))
        return send(from, {ScmgType::ssa, Ssn::management, message.pc});
    const LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (subsystem != nullptr && subsystem->allowed && !subsystem->ignoring_tests.running())
        send(from, about(*subsystem, ScmgType::ssa, message.pc));
}

void Management::tick() {
    const Tick now = context_.now;
    notifier_.tick();
    send_owed();
    tests_.expire(now, [&](RemoteSubsystem& subsystem) { send_test(subsystem); });
    heartbeats_.expire(now, [&](LocalSubsystem& subsystem) { change(subsystem, false, false); });
    grants_.expire(now, [&](LocalSubsystem& subsystem) { deny_withdrawal(subsystem); });
    ignored_tests_.expire(now, [](LocalSubsystem&) {});

    const auto one_less = [](std::uint8_t level) { return static_cast<std::uint8_t>(level - 1); };
    point_abatements_.expire(now, [&](Resource& point) {
        change_congestion(static_cast<Point&>(point), one_less(point.congestion));
    });
    subsystem_abatements_.expire(now, [&](Resource& subsystem) {
        change_congestion(static_cast<Subsystem&>(subsystem), one_less(subsystem.congestion));
    });
    decays_.expire(now, [&](Point& point) { decay(point); });
    sccp_abatements_.expire(now, [&](Point& point) {
        change_sccp_congestion(point, one_less(point.restriction.by_sccp));
    });
    sccp_tests_.expire(now, [&](Point& point) { test_sccp(point); });
    routing_tests_.expire(now, [&](RoutingFlag& flag) { send_routing_test(flag); });
    for (const NetworkState& network : context_.networks)
        if (network.restart_ends == now) end_mtp_restart(network.variant.network);
}

void Management::send_owed() {
    notifier_.begin_event();
    for (const auto& [key, scmg] : std::exchange(owed_scmg_, {}))
        send(std::get<0>(key), scmg);
}

void Management::forget(const ResourceName& name) {
    context_.journal.forget_state(name.pc.value_or(StateRecord::local),
                                  name.ssn.value_or(Ssn::unknown));
    if (!name.pc) notifier_.forget(*name.ssn);
    if (!name.ssn) forget_translator(*name.pc);
}

/// The partner is told even if it is no news here, as it may have its own timer to restart.
void Management::heard(Subsystem& subsystem, bool allowed, std::uint8_t multiplicity) {
    subsystem.source = second_hand_ ? Subsystem::Source::partner : Subsystem::Source::first_hand;
    broadcast({allowed ? Broadcast::Kind::allowed : Broadcast::Kind::prohibited,
               subsystem.name.pc.value_or(context_.settings.pc), *subsystem.name.ssn,
               multiplicity});
}

void Management::change(LocalSubsystem& subsystem, bool allowed, bool by_its_user) {
    heard(subsystem, allowed, subsystem.settings.multiplicity);
    if (std::exchange(subsystem.allowed, allowed) == allowed) return;
    if (!allowed) {
        subsystem.heartbeat.stop();
        subsystem.awaiting_grant.stop();
        subsystem.ignoring_tests.stop();
        change_congestion(subsystem, 0);
        listener_->user_left(subsystem.settings.ssn, by_its_user);
    }
    tell_users(subsystem,
               {allowed ? Kind::in_service : Kind::out_of_service, subsystem.settings.ssn,
                context_.settings.pc, subsystem.settings.multiplicity});
    tell_points(subsystem, allowed ? ScmgType::ssa : ScmgType::ssp);
    tell_traffic_mix(subsystem);
}

bool Management::change(RemoteSubsystem& subsystem, bool allowed) {
    if (allowed)
        subsystem.test.stop();
    else
        change_congestion(subsystem, 0);
    if (std::exchange(subsystem.allowed, allowed) == allowed) return false;
    tell_users(subsystem, {allowed ? Kind::in_service : Kind::out_of_service,
                           subsystem.settings.ssn, subsystem.settings.pc, subsystem.multiplicity});
    tell_backup(subsystem);
    return true;
}

void Management::mtp_congestion_reported(Point& point, std::uint8_t level) {
    point.mtp_congestion = context_.settings.mtp_reports_abatement ? level : 0;
    change_congestion(point, level);
}

void Management::change_congestion(Point& point, std::uint8_t level) {
    point.abatement.stop();
    if (level > point.mtp_congestion)
        point_abatements_.start(point.abatement, point, context_.now,
                                allowing_for_partner(context_.timeouts.t_x));
    const std::uint8_t before = std::exchange(point.congestion, level);
    if ((before | level) != 0)
        broadcast({Broadcast::Kind::congested, point.settings.pc, Ssn::unknown, level});
    if (before == level) return;
    tell_users(point, {Kind::congested, Ssn::unknown, point.settings.pc, 0, level});
    if (before == 0 || level == 0)
        listener_->point_changed(point.settings.pc, level == 0 ? Condition::network_recovered
                                                               : Condition::network_congestion);
}

void Management::change_congestion(Subsystem& subsystem, std::uint8_t level) {
    subsystem.abatement.stop();
    if (level != 0)
        subsystem_abatements_.start(subsystem.abatement, subsystem, context_.now,
                                    allowing_for_partner(context_.timeouts.t_s));
    const PointCode pc = subsystem.name.pc.value_or(context_.settings.pc);
    const std::uint8_t before = std::exchange(subsystem.congestion, level);
    if ((before | level) != 0)
        broadcast({Broadcast::Kind::congested, pc, *subsystem.name.ssn, level});
    if (before != level)
        tell_users(subsystem, {Kind::subsystem_congested, *subsystem.name.ssn, pc, 0, level});
}

void Management::start_test(RemoteSubsystem& subsystem) {
    subsystem.test_interval = context_.timeouts.t_stat_info;
    tests_.start(subsystem.test, subsystem, context_.now,
                 allowing_for_partner(subsystem.test_interval));
}

/// With a step, each test waits longer than the last (Q.714 5.3.4.2).
void Management::schedule_next_test(RemoteSubsystem& subsystem) {
    const Timeouts& timeouts = context_.timeouts;
    const unsigned longer =
        std::min<unsigned>(subsystem.test_interval + timeouts.t_sst_step, timeouts.t_sst_max);
    subsystem.test_interval = timeouts.t_sst_step == 0
                                  ? timeouts.t_stat_info
                                  : std::max(timeouts.t_stat_info, static_cast<Ticks>(longer));
    tests_.start(subsystem.test, subsystem, context_.now,
                 allowing_for_partner(subsystem.test_interval));
}

void Management::send_test(RemoteSubsystem& subsystem) {
    schedule_next_test(subsystem);
    broadcast({Broadcast::Kind::tested, subsystem.settings.pc, subsystem.settings.ssn,
               subsystem.multiplicity});
    send(subsystem.settings.pc, {ScmgType::sst, subsystem.settings.ssn, subsystem.settings.pc, 0});
}

wire::Scmg Management::about(const LocalSubsystem& subsystem, ScmgType type, PointCode own) {
    return {type, subsystem.settings.ssn, own, subsystem.settings.multiplicity};
}

// T1.112.4 5.3.6: local broadcast
void Management::tell_users(const Resource& resource, const StatusIndication& indication) {
    record(indication);
    context_.sink.changed(indication);
    if (!users_hear_) return;
    for (const Concerned& concerned : resource.concerned)
        if (const Ssn* user = std::get_if<Ssn>(&concerned);
            user != nullptr &&
            (indication.is_dsi() || context_.options.subsystems[raw(*user)].more_status))
            notifier_.notify(*user, indication);
}

// T1.112.4 5.3.7: broadcast, under each point code that we have in that network
void Management::tell_points(const LocalSubsystem& subsystem, ScmgType type) {
    for (const Concerned& concerned : subsystem.concerned) {
        const PointCode* pc = std::get_if<PointCode>(&concerned);
        if (pc == nullptr) continue;
        const NetworkProfile& network = context_.network(*pc);
        send(*pc, about(subsystem, type, network.pc));
        for (const PointCode alias : network.aliases)
            send(*pc, about(subsystem, type, alias));
    }
}

void Management::tell_points(const RemoteSubsystem& subsystem, const wire::Scmg& message) {
    for (const Concerned& concerned : subsystem.concerned)
        if (const PointCode* pc = std::get_if<PointCode>(&concerned);
            pc != nullptr && *pc != message.pc)
            send(*pc, message);
}

void Management::send(PointCode to, const wire::Scmg& scmg) {
    NetworkState& network = context_.network(to);
    Point* point = resources_.route_to(to);
    // Congestion does not hold these back: they are what makes traffic stop. The MTP may still.
    if (point == nullptr || !point->allowed || second_hand_ || context_.stands_by()) return;
    if (network_of(scmg.pc) != network_of(to)) return; // that point code would mean another node
    if (const bool routing = scmg.type == ScmgType::sbr || scmg.type == ScmgType::snr;
        point->settings.pc == to &&
        (routing || scmg.type == ScmgType::ssa || scmg.type == ScmgType::ssp)) {
        const std::tuple key{to, scmg.pc, scmg.ssn, routing};
        if (!context_.sink.has_room(network_.mtp_of(*point), OutputClass::control)) {
            owed_scmg_[key] = scmg;
            return;
        }
        owed_scmg_.erase(key);
    }

    wire::ScmgBuffer buffer;
    wire::Message message;
    if (context_.settings.prefer_extended &&
        network_.capability_of(*point).carries != MessageSupport::plain) {
        message.type = wire::MessageType::xudt;
        message.hops = context_.settings.hops;
    }
    message.data = wire::encode_scmg(scmg, network.variant, buffer);
    const bool national = network_.is_national(*point);
    message.called = Address{RouteOn::ssn, national, Ssn::management, to, {}};
    message.calling = Address{RouteOn::ssn, national, Ssn::management, std::nullopt, {}};
    network_.prepare_called(*message.called);
    network_.prepare_calling(*message.calling, *point);
    const Alias alias = network.alias_of(scmg.pc);
    if (message.calling->pc) message.calling->pc = network.own(alias);
    const std::uint8_t priority =
        network.management_priorities ? priority_of(scmg.type) : default_priority;
    // One link for each subsystem, so that an SSA cannot overtake the SSP before it.
    if (!network_.send(*point, message, {raw(scmg.ssn), priority, to, alias, Admission::if_room}))
        ++network.counts[scmg.type].sent;
}

} // namespace sccp
