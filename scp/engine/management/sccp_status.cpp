// The state of a whole SCCP, remote or our own, and restarts (T1.112.4 5.2.5, 5.5 and 5.6).
#include "scp/engine/management/management.hpp"

namespace sccp {

using wire::ScmgType;

void Management::assume_sccps_available() {
    sccp_in_service_ = true;
    resources_.each_point([&](Point& point) {
        if (point.allowed && point.sccp != SccpStatus::available)
            sccp_returned(point, Reporter::this_instance);
        set_sccp_status(point, SccpStatus::available, Reporter::this_instance);
    });
}

void Management::sccp_unavailable(PointCode pc, SccpStatus status) {
    if (Point* point = resources_.point(pc))
        handle_sccp_unavailable(*point, status, Reporter::this_instance);
}

// T1.112.4 5.5.2: SCCP prohibited control
void Management::handle_sccp_unavailable(Point& point, SccpStatus status, Reporter reporter) {
    notifier_.begin_event();
    const bool as_a_whole = context_.options().remote_sccp_status && point.allowed &&
                            network_.capability_of(point).edition != Edition::ansi_1992;
    const bool may_return = status != SccpStatus::unequipped;
    if (as_a_whole) set_sccp_status(point, status, reporter);
    for (auto& [ssn, subsystem] : point.subsystems) {
        note_report(subsystem, false, subsystem.multiplicity, reporter);
        set_state(subsystem, false, reporter);
        if (!may_return || as_a_whole)
            subsystem.test.stop();
        else if (point.allowed && !subsystem.test.running())
            start_sst(subsystem, reporter);
    }
    if (!as_a_whole) return;
    point.sccp_still_down = true;
    if (!may_return)
        point.sccp_test.stop();
    else if (!point.sccp_test.running())
        test_sccp(point, reporter);
}

/// T1.112.4 5.5.4: the SCCP status test. While the remote SCCP is down, its MTP answers each
/// test with UPU. So a test with no answer means that the SCCP is back.
void Management::test_sccp(Point& point, Reporter reporter) {
    if (!std::exchange(point.sccp_still_down, false) && !point.sccp_withdrawn)
        return sccp_returned(point, reporter);
    t_sccp_stat_info_.start(point.sccp_test, point, context_.now(),
                            context_.timeouts().t_stat_info);
    if (is_first_hand(reporter))
        sender_.send(point.settings.pc, {ScmgType::sst, Ssn::management, point.settings.pc});
}

// T1.112.4 5.5.3: SCCP allowed control
void Management::sccp_returned(Point& point, Reporter reporter, bool mtp_has_restarted) {
    set_sccp_status(point, SccpStatus::available, reporter);
    for (auto& [ssn, subsystem] : point.subsystems) {
        if (mtp_has_restarted || subsystem.settings.allowed_on_resume) {
            // A backup hears nothing of this from its own MTP.
            if (set_state(subsystem, true, reporter) && context_.role() == Role::primary)
                note_report(subsystem, true, subsystem.multiplicity, reporter);
        } else if (!subsystem.allowed && !subsystem.test.running()) {
            start_sst(subsystem, reporter);
        }
    }
}

void Management::set_sccp_status(Point& point, SccpStatus status, Reporter reporter) {
    if (status == SccpStatus::available || !point.allowed) {
        point.sccp_test.stop();
        point.sccp_withdrawn = false;
    }
    if (std::exchange(point.sccp, status) == status) return;
    notifier_.broadcast(point, {Kind::sccp_status, Ssn::unknown, point.settings.pc, 0, raw(status)},
                        reporter);
    traffic_mix_.translator_changed(point);
}

void Management::receive_sccp_status(const wire::Scmg& message, Reporter reporter) {
    Point* point = resources_.point(message.pc);
    if (!context_.options().remote_sccp_status || point == nullptr || !point->allowed) return;
    if (message.type == ScmgType::ssa) return sccp_returned(*point, reporter);
    handle_sccp_unavailable(*point, SccpStatus::inaccessible, reporter);
    point->sccp_withdrawn = point->sccp != SccpStatus::available;
}

Outcome Management::set_sccp_in_service(bool in_service) {
    if (!context_.options().remote_sccp_status) return Outcome::missing;
    if (std::exchange(sccp_in_service_, in_service) != in_service) broadcast_own_sccp(std::nullopt);
    return Outcome::done;
}

void Management::announce_restart(std::optional<NetworkId> network) {
    if (context_.options().announce_restart) broadcast_own_sccp(network);
}

/// Sends SSA or SSP for SSN 1 to each signalling point that is concerned with a local subsystem.
void Management::broadcast_own_sccp(std::optional<NetworkId> network) {
    std::set<PointCode> concerned;
    resources_.each_local([&](const LocalSubsystem& subsystem) {
        for (const Concerned& one : subsystem.concerned)
            if (const PointCode* pc = std::get_if<PointCode>(&one);
                pc != nullptr && network.value_or(network_of(*pc)) == network_of(*pc))
                concerned.insert(*pc);
    });
    for (const PointCode pc : concerned)
        sender_.send(pc, {sccp_in_service_ ? ScmgType::ssa : ScmgType::ssp, Ssn::management,
                          context_.network(pc).pc});
}

/// During an MTP restart, MTP-RESUME only notes which signalling points will be accessible after
/// it.
void Management::begin_mtp_restart(NetworkId id) {
    resources_.each_point(id, [&](Point& point) { pause(point.settings.pc); });
    mtp_restarts_[id] = context_.now() + context_.timeouts().t_mtp_restart;
}

// T1.112.4 5.2.5: the reaction to a local MTP restart
void Management::end_mtp_restart(NetworkId id) {
    mtp_restarts_.erase(id);
    resources_.each_point(id, [&](Point& point) {
        if (!std::exchange(point.returning, false) && !point.allowed) return;
        resume(point.settings.pc);
        sccp_returned(point, Reporter::this_instance, true);
    });
    announce_restart(id);
}

} // namespace sccp
