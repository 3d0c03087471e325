#include "scp/engine/core/journal.hpp"

#include <algorithm>

namespace sccp {
namespace {

constexpr std::uint32_t journal_version = 1;
/// Sequence number 1 of resource 0 (DSI manual 2.6).
constexpr std::uint32_t first_reference = 0x100000;

} // namespace

Journal::Journal(JournalStorage* storage, std::uint32_t seed) : storage_(storage) {
    if (storage_ != nullptr && storage_->reserve(sizeof(Header)).size() < sizeof(Header)) {
        storage_ = nullptr;
        overflowed_ = true;
    }
    map(0);
    if (header_->version != journal_version) {
        std::ranges::fill(records_, Words{});
        header_->counters = {.next_reference = first_reference + seed,
                             .next_segmentation_reference = seed};
        std::atomic_ref{header_->version}.store(journal_version, std::memory_order_release);
    }
    std::uint32_t sections = 0;
    for (auto index = static_cast<std::uint32_t>(records_.size()); index-- > 0;) {
        const Slot slot{index};
        bool kept = is_valid(slot);
        if (kept && kind_at(slot) == RecordKind::state) {
            const auto record = read<StateRecord>(slot);
            kept = states_.emplace(std::pair{record.pc, record.ssn}, slot).second;
        }
        if (kept && kind_at(slot) == RecordKind::section) ++sections;
        if (kept && kind_at(slot) == RecordKind::connection_id) abandon_request(slot);
        if (kept) continue;
        records_[index][0] = 0;
        free_[free_count_++] = slot;
    }
    header_->sections = sections;
    for (const auto& entry : states_)
        if (const auto record = read<StateRecord>(entry.second);
            record.pc == StateRecord::local && record.request != StateRecord::Request::none)
            declare(record.ssn, record.request == StateRecord::Request::in_service);
}

/// Other processes of the same user can write to the storage.
bool Journal::is_valid(Slot slot) const {
    const auto octets = read<std::array<std::uint8_t, sizeof(Words)>>(slot);
    switch (kind_at(slot)) {
    case RecordKind::section: return read<SectionRecord>(slot).local < reserved_reference;
    case RecordKind::connection_id: return true;
    case RecordKind::state:
        return (octets[offsetof(StateRecord, allowed)] |
                octets[offsetof(StateRecord, has_changed)] |
                octets[offsetof(StateRecord, declared)]) <= 1;
    default: return false;
    }
}

void Journal::map(std::size_t records) {
    const std::size_t size = sizeof(Header) + records * sizeof(Words);
    if (storage_ == nullptr) private_memory_.resize(size / sizeof(std::uint64_t));
    const MutableBytes memory =
        storage_ != nullptr
            ? storage_->reserve(size)
            : MutableBytes{reinterpret_cast<std::uint8_t*>(private_memory_.data()), size};
    header_ = reinterpret_cast<Header*>(memory.data());
    records_ = {reinterpret_cast<Words*>(header_ + 1),
                (memory.size() - sizeof(Header)) / sizeof(Words)};
    free_.resize(records_.size());
}

void Journal::reserve(std::size_t count) {
    constexpr std::size_t min_growth = 256;
    if (free_count_ >= count) return;
    const std::size_t before = records_.size();
    map(before + std::max({count - free_count_, before / 4, min_growth}));
    for (std::size_t index = records_.size(); index-- > before;)
        free_[free_count_++] = Slot(index);
    overflowed_ = overflowed_ || free_count_ < count;
}

std::vector<Journal::Slot> Journal::slots_of(RecordKind kind) const {
    std::vector<Slot> slots;
    for (std::uint32_t index = 0; index < records_.size(); ++index)
        if (kind_at(Slot{index}) == kind) slots.push_back(Slot{index});
    return slots;
}

StateRecord Journal::state(PointCode pc, Ssn ssn) const {
    const auto found = states_.find({pc, ssn});
    return found != states_.end() ? read<StateRecord>(found->second)
                                  : StateRecord{.ssn = ssn, .pc = pc};
}

void Journal::set_state(const StateRecord& record) {
    const std::pair key{record.pc, record.ssn};
    if (const auto found = states_.find(key); found != states_.end())
        update(found->second, record);
    else if (const Slot slot = add(record); slot != Slot::none)
        states_.emplace(key, slot);
}

void Journal::declare(Ssn ssn, bool in_service) {
    StateRecord record = state(StateRecord::local, ssn);
    record.declared = true;
    record.allowed = in_service;
    record.request = StateRecord::Request::none;
    set_state(record);
}

void Journal::hold_declaration(Ssn ssn, bool in_service) {
    StateRecord record = state(StateRecord::local, ssn);
    record.request =
        in_service ? StateRecord::Request::in_service : StateRecord::Request::out_of_service;
    set_state(record);
}

void Journal::abandon_request(Slot slot) {
    if (slot == Slot::none) return;
    auto record = read<ConnectionIdRecord>(slot);
    record.is_requested = 0;
    update(slot, record);
}

void Journal::forget_state(PointCode pc, Ssn ssn) {
    if (auto entry = states_.extract({pc, ssn})) erase(entry.mapped());
}

void Journal::keep_only_references() {
    for (Slot slot : slots_of(RecordKind::connection_id))
        erase(slot);
    for (auto& entry : std::exchange(states_, {}))
        erase(entry.second);
    for (const Slot slot : slots_of(RecordKind::section))
        update(slot, SectionRecord{.local = read<SectionRecord>(slot).local});
    counters().messages_in_memory = 0;
}

} // namespace sccp
