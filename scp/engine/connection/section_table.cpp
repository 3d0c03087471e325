#include "scp/engine/connection/section_table.hpp"

namespace sccp {
namespace {

// A reference is a sequence number, the instance and the section's index (DSI manual 2.6).
constexpr unsigned sequence_shift = 20;
constexpr std::size_t sequence_count = 16;
constexpr std::uint32_t all_ones = raw(reserved_reference);

std::uint16_t sequence_bit(LocalReference reference) {
    return static_cast<std::uint16_t>(1U << (raw(reference) >> sequence_shift));
}

LocalReference successor(LocalReference reference) {
    const std::uint32_t next = (raw(reference) + (1U << sequence_shift)) & all_ones;
    return LocalReference{next == all_ones ? next & ((1U << sequence_shift) - 1) : next};
}

/// The first of the section's next references that is not frozen.
/// @pre The section has one.
LocalReference next_reference(const Section& section) {
    LocalReference next = successor(section.local);
    while ((section.frozen & sequence_bit(next)) != 0)
        next = successor(next);
    return next;
}

bool has_unfrozen_reference(const Section& section) {
    const bool has_reserved = (raw(section.local) | 0xf00000U) == all_ones;
    return (section.frozen | (has_reserved ? 0x8000U : 0)) != 0xffffU;
}

SectionRecord record_of(const Section& section, LocalReference remote) {
    return {.alias = section.alias,
            .sls = section.sls,
            .local = section.local,
            .pc = section.pc,
            .remote = remote};
}

static_assert(sizeof(Section) <= 256);

} // namespace

/// The references go on from where the task's earlier life had got to.
SectionTable::SectionTable(Context& context)
    : context_(context), settings_(context.settings().connections),
      index_bits_(settings_.index_bits()), sections_(settings_.sections()), ids_(context),
      free_(sections_.size()),
      frozen_(settings_.freeze_references ? sequence_count * sections_.size() : 0),
      users_(context.sink(), ConnectionResource::user_connections, settings_.users),
      relayed_(context.sink(), ConnectionResource::relayed_connections, settings_.relayed, 2) {
    const std::uint32_t next = context.journal().counters().next_reference;
    const auto count = static_cast<std::uint32_t>(sections_.size());
    for (std::uint32_t turn = 0; turn < count; ++turn) {
        const std::uint32_t first = index_in(LocalReference{next}) % count;
        const std::uint32_t index = (first + turn) % count;
        const std::uint32_t last_sequence =
            ((next >> sequence_shift) - (index < first ? 0 : 1)) & 0xfU;
        sections_[index].local =
            LocalReference{last_sequence << sequence_shift |
                           std::uint32_t{settings_.instance} << index_bits_ | index};
        list_if_usable(sections_[index]);
    }
    context.journal().reserve(2 *
                              sections_.size()); // two records a section: its reference and its id
}

bool SectionTable::is_foreign(LocalReference reference) const {
    return (raw(reference) & ((1U << sequence_shift) - 1)) >> index_bits_ != settings_.instance;
}

[[gnu::flatten]] Section* SectionTable::open(QuotaCounter& quota) {
    while (!free_.empty()) {
        Section& section = sections_[free_.front()];
        free_.pop_front();
        section.listed_free = false;
        // `open_at` may have used this section while it was listed.
        if (section.state != State::free || !has_unfrozen_reference(section)) continue;
        section.local = next_reference(section);
        section.state = State::outgoing;
        context_.journal().counters().next_reference =
            &section != &sections_.back() ? raw(section.local) + 1
                                          : raw(successor(section.local)) - index_in(section.local);
        write_journal(section);
        section.relayed = &quota == &relayed_;
        quota.acquire();
        return &section;
    }
    return nullptr;
}

Section* SectionTable::open_for_user() {
    Section* section = users_.has_room() ? open(users_) : nullptr;
    if (section == nullptr) users_.report_exhausted();
    return section;
}

std::pair<Section*, Section*> SectionTable::open_for_relay() {
    Section* first = relayed_.has_room() ? open(relayed_) : nullptr;
    Section* second = first != nullptr ? open(relayed_) : nullptr;
    if (second == nullptr) {
        if (first != nullptr) close(*first);
        relayed_.report_exhausted();
        return {};
    }
    first->coupled_index = index_in(second->local);
    second->coupled_index = index_in(first->local);
    return {first, second};
}

Section* SectionTable::open_at(LocalReference reference) {
    const std::uint32_t index = index_in(reference);
    if (raw(reference) >= all_ones || is_foreign(reference) || index >= sections_.size() ||
        sections_[index].state != State::free || !users_.has_room())
        return nullptr;
    sections_[index].local = reference;
    users_.acquire();
    return &sections_[index];
}

[[gnu::flatten]] void SectionTable::close(Section& section) {
    note_change(section);
    detach(section);
    context_.journal().erase(section.journal_slot);
    section.stop_protocol_timers();
    (section.relayed ? relayed_ : users_).release();
    static_cast<SectionData&>(section) = {};
    section.called.size = section.calling.size = 0;
    section.lacks_data = false;

    if (settings_.freeze_references) {
        // Only a permanent connection or a copy can use a reference again while it is frozen.
        if (frozen_.full()) set_frozen(frozen_.front().reference, false);
        frozen_.push_back({section.local, static_cast<std::uint32_t>(
                                              context_.now() + context_.timeouts().t_freeze)});
        section.frozen |= sequence_bit(section.local);
    }
    list_if_usable(section);
}

void SectionTable::learn_remote(Section& section, PointCode pc, LocalReference reference) {
    section.pc = pc;
    section.knows_pc = true;
    section.remote = reference;
    context_.journal().update(section.journal_slot, record_of(section, reference));
}

void SectionTable::write_journal(Section& section) {
    if (!journalled_ || section.permanent || section.journal_slot != Journal::Slot::none) return;
    section.journal_slot = context_.journal().add(
        record_of(section, section.knows_remote() ? section.remote : SectionRecord::unknown));
}

void SectionTable::set_journalled(bool journalled) {
    journalled_ = journalled;
    for (Section& section : sections_) {
        context_.journal().erase(section.journal_slot);
        if (section.state != State::free) write_journal(section);
    }
}

void SectionTable::set_ids_journalled(bool journalled) {
    for (const Section& section : sections_)
        if (section.has_user && !section.permanent) ids_.set_journalled(section.id, journalled);
}

void SectionTable::set_frozen(LocalReference reference, bool frozen) {
    if (is_foreign(reference) || index_in(reference) >= sections_.size()) return;
    Section& section = sections_[index_in(reference)];
    const std::uint16_t bit = sequence_bit(reference);
    section.frozen =
        static_cast<std::uint16_t>(frozen ? section.frozen | bit : section.frozen & ~bit);
    list_if_usable(section);
}

/// Freezing applies to a reference, so a section is unusable only when all 16 of its references
/// are.
void SectionTable::list_if_usable(Section& section) {
    if (section.state != State::free || section.listed_free || !has_unfrozen_reference(section))
        return;
    section.listed_free = true;
    free_.push_back(index_in(section.local));
}

void SectionTable::tick() {
    const auto now = static_cast<std::uint32_t>(context_.now());
    for (; !frozen_.empty() && static_cast<std::int32_t>(now - frozen_.front().until) >= 0;
         frozen_.pop_front())
        set_frozen(frozen_.front().reference, false);
}

[[gnu::flatten]] void SectionTable::attach(Section& section, ConnectionId id, ModuleId user,
                                           Ssn ssn) {
    ids_.assign(id, index_in(section.local), user);
    if (section.journal_slot != Journal::Slot::none) ids_.set_journalled(id, true);
    ++by_subsystem_[raw(ssn)];
    section.has_user = true;
    section.id = id;
    section.user = user;
    section.ssn = ssn;
}

[[gnu::flatten]] void SectionTable::detach(Section& section) {
    if (!section.has_user) return;
    section.has_user = false;
    section.user_timer.stop();
    ids_.release(section.id);
    --by_subsystem_[raw(section.ssn)];
}

void SectionTable::report_failure(const Section& section, const Failure& failure) {
    using enum wire::MessageType;
    const wire::MessageType type = !section.is_up() ? cc : section.class3() ? dt2 : dt1;
    context_.routing_failed(failure,
                            {.type = type, .destination = section.remote, .source = section.local});
}

Section* SectionTable::place_for(const SectionImage& image) {
    const std::uint32_t index = index_in(image.local);
    const bool fits =
        index < sections_.size() && !is_foreign(image.local) &&
        (!image.has_user || ids_.is_incoming(image.id) || ids_.is_outgoing(image.id)) &&
        (!image.coupled() ||
         (image.coupled_index < sections_.size() && image.coupled_index != index));
    return fits ? &sections_[index] : nullptr;
}

void SectionTable::occupy(Section& section, const SectionImage& image) {
    (image.relayed ? relayed_ : users_).acquire();
    if (image.has_user) attach(section, image.id, image.user, image.ssn);
}

/// Skips a few references of each free section. The primary may have used them without the backup's
/// knowledge, and an answer to one of them must not match a new connection.
void SectionTable::resume_allocation() {
    constexpr int passed_over = 4;
    set_ids_journalled(true);
    for (Section& section : sections_) {
        for (int i = 0; section.state == State::free && i < passed_over; ++i)
            section.local = successor(section.local);
        list_if_usable(section);
    }
}

bool SectionTable::is_coupling_whole(const Section& section) const {
    return section.coupled() && sections_[section.coupled_index].is_up() &&
           sections_[section.coupled_index].coupled_index == index_in(section.local);
}

} // namespace sccp
