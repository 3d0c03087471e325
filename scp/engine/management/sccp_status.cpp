// The state of a whole SCCP, remote or our own, and restarts (T1.112.4 5.2.5, 5.5 and 5.6).
#include "scp/engine/management/management.hpp"

namespace sccp {

using wire::ScmgType;

/// Once they are no longer tracked, nothing would bring back one that is marked as down.
void Management::track_remote_sccps(bool on) {
    if (!std::exchange(context_.options.remote_sccp_status, on) || on) return;
    sccp_in_service_ = true;
    for (const NetworkState& network : context_.networks)
        resources_.each_point(network.variant.network, [&](Point& point) {
            if (point.allowed && point.sccp != SccpStatus::available) sccp_returned(point, false);
            change(point, SccpStatus::available);
        });
}

// T1.112.4 5.5.2: SCCP prohibited control
void Management::remote_sccp_unavailable(PointCode pc, SccpStatus status) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return;
    notifier_.begin_event();
    const bool as_a_whole = context_.options.remote_sccp_status && point->allowed &&
                            network_.capability_of(*point).edition != Edition::ansi_1992;
    const bool may_return = status != SccpStatus::unequipped;
    if (as_a_whole) change(*point, status);
    for (auto& entry : point->subsystems) {
        RemoteSubsystem& subsystem = entry.second;
        heard(subsystem, false, subsystem.multiplicity);
        change(subsystem, false);
        if (!may_return || as_a_whole)
            subsystem.test.stop();
        else if (point->allowed && !subsystem.test.running())
            start_test(subsystem);
    }
    if (!as_a_whole) return;
    point->sccp_still_down = true;
    if (!may_return)
        point->sccp_test.stop();
    else if (!point->sccp_test.running())
        test_sccp(*point);
}

/// T1.112.4 5.5.4: the SCCP status test. While that SCCP is down, its MTP answers each test. So
/// silence means that it is back.
void Management::test_sccp(Point& point) {
    if (!std::exchange(point.sccp_still_down, false) && !point.sccp_withdrawn)
        return sccp_returned(point, false);
    sccp_tests_.start(point.sccp_test, point, context_.now, context_.timeouts.t_stat_info);
    send(point.settings.pc, {ScmgType::sst, Ssn::management, point.settings.pc});
}

// T1.112.4 5.5.3: SCCP allowed control
void Management::sccp_returned(Point& point, bool restarted) {
    change(point, SccpStatus::available);
    for (auto& entry : point.subsystems) {
        RemoteSubsystem& subsystem = entry.second;
        if (restarted || subsystem.settings.allowed_on_resume) {
            // A backup hears nothing of this from its own MTP.
            if (change(subsystem, true) && context_.role == Role::primary)
                heard(subsystem, true, subsystem.multiplicity);
        } else if (!subsystem.allowed && !subsystem.test.running()) {
            start_test(subsystem);
        }
    }
}

void Management::change(Point& point, SccpStatus status) {
    if (status == SccpStatus::available || !point.allowed) {
        point.sccp_test.stop();
        point.sccp_withdrawn = false;
    }
    if (std::exchange(point.sccp, status) == status) return;
    tell_users(point, {Kind::sccp_status, Ssn::unknown, point.settings.pc, 0, raw(status)});
    translator_changed(point);
}

void Management::receive_sccp_status(const wire::Scmg& message) {
    Point* point = resources_.point(message.pc);
    if (!context_.options.remote_sccp_status || point == nullptr || !point->allowed) return;
    if (message.type == ScmgType::ssa) return sccp_returned(*point, false);
    remote_sccp_unavailable(message.pc, SccpStatus::inaccessible);
    point->sccp_withdrawn = point->sccp != SccpStatus::available;
}

Outcome Management::set_sccp_in_service(bool in_service) {
    if (!context_.options.remote_sccp_status) return Outcome::missing;
    if (std::exchange(sccp_in_service_, in_service) != in_service) tell_of_own_sccp(std::nullopt);
    return Outcome::done;
}

void Management::announce_restart(std::optional<NetworkId> network) {
    if (context_.options.announce_restart) tell_of_own_sccp(network);
}

/// To each point that is concerned with any of our subsystems.
void Management::tell_of_own_sccp(std::optional<NetworkId> network) {
    std::set<PointCode> concerned;
    resources_.each_local([&](const LocalSubsystem& subsystem) {
        for (const Concerned& one : subsystem.concerned)
            if (const PointCode* pc = std::get_if<PointCode>(&one);
                pc != nullptr && network.value_or(network_of(*pc)) == network_of(*pc))
                concerned.insert(*pc);
    });
    for (const PointCode pc : concerned)
        send(pc, {sccp_in_service_ ? ScmgType::ssa : ScmgType::ssp, Ssn::management,
                  context_.network(pc).pc});
}

/// Until it ends, MTP-RESUME only notes which points will be accessible then.
void Management::begin_mtp_restart(NetworkId id) {
    resources_.each_point(id, [&](Point& point) { pause(point.settings.pc); });
    context_.network(id).restart_ends = context_.now + context_.timeouts.t_mtp_restart;
}

// T1.112.4 5.2.5: the reaction to a local MTP restart
void Management::end_mtp_restart(NetworkId id) {
    context_.network(id).restart_ends = 0;
    resources_.each_point(id, [&](Point& point) {
        if (!std::exchange(point.returning, false) && !point.allowed) return;
        resume(point.settings.pc);
        sccp_returned(point, true);
    });
    announce_restart(id);
}

} // namespace sccp
