// SCMG across a restart of the task. Neither the users nor the MTP know of the restart, so they do
// not repeat what they said, and the last indications may have died with the task.
#include "scp/engine/management/management.hpp"

namespace sccp {

void Management::restore_states() {
    std::vector<StateRecord> records;
    for (const Journal::Slot slot : context_.journal().slots_of(RecordKind::state))
        records.push_back(context_.journal().read<StateRecord>(slot));
    // Signalling points come first, since a subsystem is tested, or announced, only where SCCP can
    // reach.
    std::ranges::sort(records, {}, [](const StateRecord& record) {
        return std::pair{record.ssn, record.pc};
    });
    for (const StateRecord& record : records) {
        notifier_.begin_event();
        SignallingPoint* sp = resources_.signalling_point(record.pc);
        LocalSubsystem* local =
            record.pc == StateRecord::local ? resources_.local(record.ssn) : nullptr;
        if (local != nullptr)
            restore(*local, record);
        else if (sp != nullptr && record.ssn == Ssn::unknown)
            restore(*sp, record);
        else if (RemoteSubsystem* remote = resources_.remote(record.pc, record.ssn))
            restore(*remote, record);
        else
            context_.journal().forget_state(record.pc, record.ssn);
    }
}

void Management::restore(SignallingPoint& sp, const StateRecord& record) {
    if (record.has_changed) {
        sp.allowed = record.allowed;
        notifier_.broadcast(sp, sp.allowed ? Kind::accessible : Kind::inaccessible);
        // The MTP-RESUME may have been the very message that the task died with.
        if (!sp.allowed) context_.sink().query_state(mtp_.mtp_of(sp), record.pc);
    }
    if (sp.allowed) notifier_.clear_levels(sp, record);
}

void Management::restore(RemoteSubsystem& subsystem, const StateRecord& record) {
    if (record.has_changed) {
        subsystem.allowed = record.allowed;
        notifier_.broadcast(subsystem, subsystem.allowed ? Kind::in_service : Kind::out_of_service);
        if (!subsystem.allowed && resources_.signalling_point(record.pc)->allowed)
            send_sst(subsystem);
    }
    notifier_.clear_levels(subsystem, record);
}

/// A subsystem that was in service only by the partner's report waits for that report again.
void Management::restore(LocalSubsystem& subsystem, const StateRecord& record) {
    if (record.declared && record.allowed) {
        static_cast<void>(set_in_service(record.ssn, true));
    } else if (record.has_changed && !subsystem.allowed) {
        notifier_.broadcast(subsystem, Kind::out_of_service, subsystem.settings.multiplicity);
        if (record.declared) sender_.broadcast(subsystem, wire::ScmgType::ssp);
    }
    notifier_.clear_levels(subsystem, record);
}

} // namespace sccp
