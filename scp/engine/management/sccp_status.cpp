// The state of a whole SCCP, remote or our own, and restarts (T1.112.4 5.2.5, 5.5 and 5.6).
#include "scp/engine/management/management.hpp"

namespace sccp {

using wire::ScmgType;

void Management::assume_sccps_available() {
    sccp_in_service_ = true;
    resources_.each_sp([&](SignallingPoint& sp) {
        if (sp.allowed && sp.sccp != SccpStatus::available)
            sccp_returned(sp, Reporter::this_instance);
        set_sccp_status(sp, SccpStatus::available, Reporter::this_instance);
    });
}

void Management::sccp_unavailable(PointCode pc, SccpStatus status) {
    if (SignallingPoint* sp = resources_.signalling_point(pc))
        handle_sccp_unavailable(*sp, status, Reporter::this_instance);
}

// T1.112.4 5.5.2: SCCP prohibited control
void Management::handle_sccp_unavailable(SignallingPoint& sp, SccpStatus status,
                                         Reporter reporter) {
    notifier_.begin_event();
    const bool as_a_whole = context_.options().remote_sccp_status && sp.allowed &&
                            mtp_.capability_of(sp).edition != Edition::ansi_1992;
    const bool may_return = status != SccpStatus::unequipped;
    if (as_a_whole) set_sccp_status(sp, status, reporter);
    for (auto& [ssn, subsystem] : sp.subsystems) {
        note_report(subsystem, false, subsystem.multiplicity, reporter);
        set_state(subsystem, false, reporter);
        if (!may_return || as_a_whole)
            subsystem.test.stop();
        else if (sp.allowed)
            start_sst(subsystem, reporter);
    }
    if (!as_a_whole) return;
    sp.sccp_still_down = true;
    if (!may_return)
        sp.sccp_test.stop();
    else if (!sp.sccp_test.running())
        test_sccp(sp, reporter);
}

/// T1.112.4 5.5.4: the SCCP status test. While the remote SCCP is down, its MTP answers each
/// test with UPU. So a test with no answer means that the SCCP is back.
void Management::test_sccp(SignallingPoint& sp, Reporter reporter) {
    if (!std::exchange(sp.sccp_still_down, false) && !sp.sccp_withdrawn)
        return sccp_returned(sp, reporter);
    t_sccp_stat_info_.start(sp.sccp_test, sp, context_.timeouts().t_stat_info);
    if (is_first_hand(reporter))
        sender_.send(sp.settings.pc, {ScmgType::sst, Ssn::management, sp.settings.pc});
}

// T1.112.4 5.5.3: SCCP allowed control
void Management::sccp_returned(SignallingPoint& sp, Reporter reporter, bool mtp_has_restarted) {
    set_sccp_status(sp, SccpStatus::available, reporter);
    for (auto& [ssn, subsystem] : sp.subsystems) {
        if (mtp_has_restarted || subsystem.settings.allowed_on_resume) {
            // A backup hears nothing of this from its own MTP.
            if (set_state(subsystem, true, reporter) && context_.role() == Role::primary)
                note_report(subsystem, true, subsystem.multiplicity, reporter);
        } else if (!subsystem.allowed) {
            start_sst(subsystem, reporter);
        }
    }
}

void Management::set_sccp_status(SignallingPoint& sp, SccpStatus status, Reporter reporter) {
    if (status == SccpStatus::available || !sp.allowed) {
        sp.sccp_test.stop();
        sp.sccp_withdrawn = false;
    }
    if (std::exchange(sp.sccp, status) == status) return;
    notifier_.broadcast(sp, Kind::sccp_status, raw(status), reporter);
    traffic_mix_.translator_changed(sp);
}

void Management::receive_sccp_status(const wire::Scmg& message, Reporter reporter) {
    SignallingPoint* sp = resources_.signalling_point(message.pc);
    if (!context_.options().remote_sccp_status || sp == nullptr || !sp->allowed) return;
    if (message.type == ScmgType::ssa) return sccp_returned(*sp, reporter);
    handle_sccp_unavailable(*sp, SccpStatus::inaccessible, reporter);
    sp->sccp_withdrawn = sp->sccp != SccpStatus::available;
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

/// During an MTP restart, MTP-RESUME only notes which signalling points will be accessible after.
void Management::begin_mtp_restart(NetworkId id) {
    resources_.each_sp([&](SignallingPoint& sp) {
        if (network_of(sp.settings.pc) == id) pause(sp.settings.pc);
    });
    mtp_restarts_[id] = context_.now() + context_.timeouts().t_mtp_restart;
}

// T1.112.4 5.2.5: the reaction to a local MTP restart
void Management::end_mtp_restart(NetworkId id) {
    mtp_restarts_.erase(id);
    resources_.each_sp([&](SignallingPoint& sp) {
        if (network_of(sp.settings.pc) != id) return;
        if (!std::exchange(sp.returning, false) && !sp.allowed) return;
        resume(sp.settings.pc);
        sccp_returned(sp, Reporter::this_instance, true);
    });
    announce_restart(id);
}

} // namespace sccp
