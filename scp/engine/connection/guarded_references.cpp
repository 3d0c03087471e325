#include "scp/engine/connection/guarded_references.hpp"

namespace sccp {

void GuardedReferences::inherit() {
    guarded_since_ = context_.now();
    for (Journal::Slot slot : context_.journal().slots_of(RecordKind::section)) {
        const LocalReference reference = context_.journal().read<SectionRecord>(slot).local;
        if (entries_.emplace(reference, Entry{slot}).second)
            sections_.set_frozen(reference, true);
        else
            context_.journal().erase(slot);
    }
}

void GuardedReferences::release() {
    for (auto entry = entries_.begin(); entry != entries_.end();) {
        const auto record = context_.journal().read<SectionRecord>(entry->second.slot);
        const bool known = record.remote != SectionRecord::unknown;
        entry->second.rlsd_owed = known;
        const bool over = context_.is_backup() || sections_.find(entry->first) != nullptr ||
                          (known && context_.is_own(record.pc));
        entry = over ? forget(entry) : std::next(entry);
    }
}

void GuardedReferences::send_owed_rlsd() {
    for (auto& [reference, entry] : entries_) {
        const auto record = context_.journal().read<SectionRecord>(entry.slot);
        if (!entry.rlsd_owed || !sender_.reaches(record.pc)) continue;
        entry.rlsd_owed = false;
        const wire::Message rlsd{.type = wire::MessageType::rlsd,
                                 .cause = raw(wire::ReleaseCause::sccp_failure),
                                 .destination = record.remote,
                                 .source = reference};
        sender_.send(rlsd, {.sls = record.sls,
                            .dpc = record.pc,
                            .from = record.alias,
                            .admission = Admission::owed});
    }
}

void GuardedReferences::receive(const wire::Message& message, PointCode from) {
    const auto entry = entries_.find(message.destination);
    if (entry == entries_.end() ||
        (message.type != wire::MessageType::rlsd && message.type != wire::MessageType::rlc))
        return;
    const auto record = context_.journal().read<SectionRecord>(entry->second.slot);
    if (record.pc == from && record.remote == message.source) forget(entry);
}

void GuardedReferences::tick() {
    while (!entries_.empty() && context_.now() - guarded_since_ >= context_.timeouts().t_guard)
        forget(entries_.begin());
}

GuardedReferences::Entries::iterator GuardedReferences::forget(Entries::iterator entry) {
    sections_.set_frozen(entry->first, false);
    context_.journal().erase(entry->second.slot);
    return entries_.erase(entry);
}

} // namespace sccp
