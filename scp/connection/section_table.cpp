#include "scp/connection/section_table.hpp"

namespace sccp {
namespace {

constexpr unsigned sequence_shift = 20;
constexpr std::uint32_t all_ones = 0xffffff; // reserved

std::uint16_t sequence_bit(LocalReference reference) {
    return static_cast<std::uint16_t>(1U << (raw(reference) >> sequence_shift));
}

LocalReference successor(LocalReference reference) {
    const std::uint32_t next = (raw(reference) + (1U << sequence_shift)) & all_ones;
    return LocalReference{next == all_ones ? next & ((1U << sequence_shift) - 1) : next};
}

// With its places in the three tables of indices.
static_assert(sizeof(Section) + 2 * sizeof(std::uint32_t) + sizeof(ConnectionId) <= 256);

} // namespace

SectionTable::SectionTable(Context& context)
    : context_(context), settings_(context.settings.connections),
      index_bits_(settings_.index_bits()),
      first_id_(raw(std::min(settings_.first_id, settings_.first_incoming))),
      sections_(settings_.sections()),
      users_(context.sink, Scarce::user_connections, settings_.users),
      relayed_(context.sink, Scarce::relayed_connections, settings_.relayed, 2) {
    for (std::uint32_t index = 0; index < sections_.size(); ++index) {
        sections_[index].local =
            LocalReference{std::uint32_t{settings_.instance} << index_bits_ | index};
        list_if_thawed(sections_[index]);
    }
    if (sections_.empty()) return;
    by_id_.assign(place_of(std::max(settings_.last_id, settings_.last_incoming)) + 1, nobody);
    list_free_ids();
}

void SectionTable::list_free_ids() {
    free_ids_ = {};
    for (std::size_t id = raw(settings_.first_incoming);
         !by_id_.empty() && id <= raw(settings_.last_incoming); ++id)
        if (find(ConnectionId(id)) == nullptr) free_ids_.push(ConnectionId(id));
}

bool SectionTable::is_foreign(LocalReference reference) const {
    return (raw(reference) & ((1U << sequence_shift) - 1)) >> index_bits_ != settings_.instance;
}

Section* SectionTable::open(Gauge& gauge) {
    while (!free_.empty()) {
        Section& section = sections_[free_.front()];
        free_.pop();
        section.listed_free = false;
        // open_at may have taken it out of turn, and then given it back with another reference.
        if (section.state != State::free ||
            (section.frozen & sequence_bit(successor(section.local))) != 0)
            continue;
        section.local = successor(section.local);
        section.state = State::outgoing;
        section.relayed = &gauge == &relayed_;
        gauge.take();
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
    first->partner = index_in(second->local);
    second->partner = index_in(first->local);
    return {first, second};
}

Section* SectionTable::open_at(LocalReference reference) {
    const std::uint32_t index = index_in(reference);
    if (raw(reference) >= all_ones || is_foreign(reference) || index >= sections_.size() ||
        sections_[index].state != State::free || !users_.has_room())
        return nullptr;
    sections_[index].local = reference;
    users_.take();
    return &sections_[index];
}

void SectionTable::close(Section& section) {
    touch(section);
    detach(section);
    section.stop_protocol_timers();
    (section.relayed ? relayed_ : users_).give_back();
    static_cast<SectionData&>(section) = {};
    section.called.size = section.calling.size = 0;
    section.lacks_data = false;

    if (settings_.freeze_references) {
        frozen_.push(
            {section.local, static_cast<std::uint32_t>(context_.now + context_.timeouts.freeze)});
        section.frozen |= sequence_bit(section.local);
    }
    list_if_thawed(section);
}

/// It is the reference that is frozen, so the section is held up only when it has used all 16.
void SectionTable::list_if_thawed(Section& section) {
    if (section.state != State::free || section.listed_free ||
        (section.frozen & sequence_bit(successor(section.local))) != 0)
        return;
    section.listed_free = true;
    free_.push(index_in(section.local));
}

void SectionTable::tick() {
    const auto now = static_cast<std::uint32_t>(context_.now);
    for (; !frozen_.empty() && static_cast<std::int32_t>(now - frozen_.front().until) >= 0;
         frozen_.pop()) {
        Section& section = sections_[index_in(frozen_.front().reference)];
        section.frozen &= static_cast<std::uint16_t>(~sequence_bit(frozen_.front().reference));
        list_if_thawed(section);
    }
}

std::optional<ConnectionId> SectionTable::next_incoming_id() {
    if (!free_ids_.empty()) return free_ids_.front();
    users_.report_exhausted();
    return std::nullopt;
}

void SectionTable::attach(Section& section, ConnectionId id, ModuleId user, Ssn ssn) {
    if (is_incoming(id) && !context_.stands_by()) free_ids_.pop();
    by_id_[place_of(id)] = index_in(section.local);
    ++by_subsystem_[raw(ssn)];
    section.has_user = true;
    section.id = id;
    section.user = user;
    section.ssn = ssn;
}

void SectionTable::detach(Section& section) {
    if (!section.has_user) return;
    section.has_user = false;
    section.user_timer.stop();
    by_id_[place_of(section.id)] = nobody;
    --by_subsystem_[raw(section.ssn)];
    if (is_incoming(section.id) && !context_.stands_by()) free_ids_.push(section.id);
}

void SectionTable::track_changes(bool on) {
    tracking_ = on;
    for (; !changed_.empty(); changed_.pop())
        sections_[changed_.front()].changed = false;
    for (Section& section : sections_)
        if (section.is_up()) touch(section);
}

SectionImage SectionTable::take_change() {
    Section& section = sections_[changed_.front()];
    changed_.pop();
    section.changed = false;
    return SectionImage::of(section);
}

Section* SectionTable::place_for(const SectionImage& image) {
    const std::uint32_t index = index_in(image.local);
    const bool fits =
        index < sections_.size() && !is_foreign(image.local) &&
        (!image.has_user || is_incoming(image.id) || is_outgoing(image.id)) &&
        (!image.coupled() || (image.partner < sections_.size() && image.partner != index));
    return fits ? &sections_[index] : nullptr;
}

void SectionTable::occupy(Section& section, const SectionImage& image) {
    (image.relayed ? relayed_ : users_).take();
    if (image.has_user) attach(section, image.id, image.user, image.ssn);
}

/// The primary may have given out a section's next references without our hearing of it, and an
/// answer to one of those must not be taken for ours.
void SectionTable::resume_allocation() {
    constexpr int passed_over = 4;
    list_free_ids();
    for (Section& section : sections_) {
        for (int i = 0; section.state == State::free && i < passed_over; ++i)
            section.local = successor(section.local);
        list_if_thawed(section);
    }
}

bool SectionTable::is_paired(const Section& section) const {
    return section.coupled() && sections_[section.partner].is_up() &&
           sections_[section.partner].partner == index_in(section.local);
}

} // namespace sccp
