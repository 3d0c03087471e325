// SCMG across a restart of the task. Neither the users nor the MTP know of the restart, so they do
// not repeat what they said, and the last indications may have died with the task.
#include "scp/engine/management/management.hpp"

namespace sccp {
namespace {

/// The indications that give a level, by their bit of StateRecord::level_kinds.
constexpr std::array level_kinds{
    StatusIndication::Kind::congested, StatusIndication::Kind::subsystem_congested,
    StatusIndication::Kind::restricted, StatusIndication::Kind::sccp_status};

} // namespace

void Management::record(const StatusIndication& indication) {
    StateRecord record = context_.journal.state(
        indication.pc == context_.settings.pc ? StateRecord::local : indication.pc, indication.ssn);
    if (const auto* kind = std::ranges::find(level_kinds, indication.kind);
        kind != level_kinds.end()) {
        record.level_kinds |= static_cast<std::uint8_t>(1U << (kind - level_kinds.begin()));
    } else {
        record.has_changed = true;
        record.allowed = indication.kind == Kind::in_service || indication.kind == Kind::accessible;
    }
    context_.journal.set_state(record);
}

void Management::restore_states() {
    std::vector<StateRecord> records;
    for (const Journal::Slot slot : context_.journal.slots_of(RecordKind::state))
        records.push_back(context_.journal.read<StateRecord>(slot));
    // Points come first, since a subsystem is tested, or announced, only where SCCP can reach.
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
            context_.journal.forget_state(record.pc, record.ssn);
    }
}

void Management::restore(Point& point, const StateRecord& record) {
    if (record.has_changed) {
        point.allowed = record.allowed;
        tell_users(point, {point.allowed ? Kind::accessible : Kind::inaccessible, Ssn::unknown,
                           record.pc});
        // The MTP-RESUME may have been the very message that the task died with.
        if (!point.allowed) context_.sink.query_state(network_.mtp_of(point), record.pc);
    }
    if (point.allowed) tell_levels_again(point, record);
}

void Management::restore(RemoteSubsystem& subsystem, const StateRecord& record) {
    if (record.has_changed) {
        subsystem.allowed = record.allowed;
        tell_users(subsystem, {subsystem.allowed ? Kind::in_service : Kind::out_of_service,
                               record.ssn, record.pc});
        if (!subsystem.allowed && resources_.point(record.pc)->allowed) send_test(subsystem);
    }
    tell_levels_again(subsystem, record);
}

/// A subsystem that was in service only by the partner's word waits for that word again.
void Management::restore(LocalSubsystem& subsystem, StateRecord record) {
    record.pc = context_.settings.pc;
    if (record.declared && record.allowed) {
        static_cast<void>(set_in_service(record.ssn, true));
    } else if (record.has_changed && !subsystem.allowed) {
        tell_users(subsystem,
                   {Kind::out_of_service, record.ssn, record.pc, subsystem.settings.multiplicity});
        if (record.declared) tell_points(subsystem, wire::ScmgType::ssp);
    }
    tell_levels_again(subsystem, record);
}

/// Every level starts again from 0, and rises with the next report of congestion or failure.
void Management::tell_levels_again(const Resource& resource, const StateRecord& record) {
    for (std::size_t bit = 0; bit < level_kinds.size(); ++bit)
        if ((unsigned{record.level_kinds} >> bit & 1U) != 0)
            tell_users(resource, {level_kinds[bit], record.ssn, record.pc});
}

} // namespace sccp
