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
        Point* point = resources_.point(record.pc);
        LocalSubsystem* local =
            record.pc == StateRecord::local ? resources_.local(record.ssn) : nullptr;
        if (local != nullptr)
            restore(*local, record);
        else if (point != nullptr && record.ssn == Ssn::unknown)
            restore(*point, record);
        else if (RemoteSubsystem* remote = resources_.remote(record.pc, record.ssn))
            restore(*remote, record);
        else
            context_.journal().forget_state(record.pc, record.ssn);
    }
}

void Management::restore(Point& point, const StateRecord& record) {
    if (record.has_changed) {
        point.allowed = record.allowed;
        notifier_.broadcast(point, {point.allowed ? Kind::accessible : Kind::inaccessible,
                                    Ssn::unknown, record.pc});
        // The MTP-RESUME may have been the very message that the task died with.
        if (!point.allowed) context_.sink().query_state(network_.mtp_of(point), record.pc);
    }
    if (point.allowed) notifier_.clear_levels(point, record);
}

void Management::restore(RemoteSubsystem& subsystem, const StateRecord& record) {
    if (record.has_changed) {
        subsystem.allowed = record.allowed;
        notifier_.broadcast(subsystem, {subsystem.allowed ? Kind::in_service : Kind::out_of_service,
                                        record.ssn, record.pc});
        if (!subsystem.allowed && resources_.point(record.pc)->allowed) send_sst(subsystem);
    }
    notifier_.clear_levels(subsystem, record);
}

/// A subsystem that was in service only by the partner's report waits for that report again.
void Management::restore(LocalSubsystem& subsystem, StateRecord record) {
    record.pc = context_.settings().pc;
    if (record.declared && record.allowed) {
        static_cast<void>(set_in_service(record.ssn, true));
    } else if (record.has_changed && !subsystem.allowed) {
        notifier_.broadcast(subsystem, {Kind::out_of_service, record.ssn, record.pc,
                                        subsystem.settings.multiplicity});
        if (record.declared) sender_.broadcast(subsystem, wire::ScmgType::ssp);
    }
    notifier_.clear_levels(subsystem, record);
}

} // namespace sccp
