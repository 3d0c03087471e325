// The sections of a node, by local reference and by connection id (DSI manual 2.5 and 2.6).
#pragma once

#include "scp/base/large_pages.hpp"
#include "scp/engine/connection/connection_ids.hpp"
#include "scp/engine/connection/quota_counter.hpp"
#include "scp/engine/connection/section_image.hpp"
#include "scp/engine/core/context.hpp"

#include <boost/circular_buffer.hpp>

namespace sccp {

class SectionTable {
public:
    explicit SectionTable(Context& context);

    /// Gives the section that has been free longest, with a new reference. Null, after a report, if
    /// no section is free.
    Section* open_for_user();
    /// Gives two sections that are coupled, or two nulls.
    std::pair<Section*, Section*> open_for_relay();
    /// For a permanent connection. Null if the reference is in use, or is not one of this
    /// instance's.
    Section* open_at(LocalReference reference);
    void close(Section& section);

    Section* find(LocalReference reference) {
        const std::uint32_t index = index_in(reference);
        if (index >= sections_.size()) return nullptr;
        Section& section = sections_[index];
        return section.state != State::free && section.local == reference ? &section : nullptr;
    }
    Section* find(ConnectionId id) {
        const std::uint32_t index = ids_.section_of(id);
        return index != ConnectionIds::no_section ? &sections_[index] : nullptr;
    }
    ConnectionIds& ids() { return ids_; }
    Section& coupled_with(const Section& section) { return sections_[section.coupled_index]; }

    /// Notes the far end, in the journal too.
    void learn_remote(Section& section, PointCode pc, LocalReference reference);
    /// A frozen reference is given to no new connection.
    void set_frozen(LocalReference reference, bool frozen);

    /// The incoming id that has been free longest. Nothing, after a report, if there is none.
    [[gnu::always_inline]] std::optional<ConnectionId> next_incoming_id() {
        const auto id = ids_.next_incoming();
        if (!id) users_.report_exhausted();
        return id;
    }
    /// The id is outgoing and free, or has just come from next_incoming_id.
    void attach(Section& section, ConnectionId id, ModuleId user, Ssn ssn);
    /// Frees the section's connection id, even if the section goes on releasing.
    void detach(Section& section);

    /// Whether the reference belongs to another instance of this point code.
    [[nodiscard]] bool is_foreign(LocalReference reference) const;

    /// Reports a failure of the section's own data or CC.
    [[gnu::cold, gnu::noinline]] void report_failure(const Section& section,
                                                     const Failure& failure);

    // At a primary
    void note_change(const Section& section) const {
        context_.section_changed(index_in(section.local));
    }
    /// A backup must hear of each step of class 3's numbering, and of none of class 2's data.
    void note_numbering(const Section& section) const {
        if (!section.class3()) return;
        note_change(section);
        if (section.coupled()) note_change(sections_[section.coupled_index]);
    }

    // At a backup
    /// The section with the image's reference. Null if the image cannot be of this node.
    Section* place_for(const SectionImage& image);
    /// Counts the section as used and gives it the image's id. @pre The section and the id are
    /// free.
    void occupy(Section& section, const SectionImage& image);
    /// Once the image has been copied into the section.
    void write_journal(Section& section);
    /// Off for a node that is being built to replace another, and for one that has been replaced.
    void set_journalled(bool journalled);
    /// Off at a backup, whose users hear of no connection.
    void set_ids_journalled(bool journalled);
    /// For a backup that is to make connections of its own.
    void resume_allocation();
    /// Whether the section and the one that it is coupled with are both up, and name each other.
    [[nodiscard]] bool is_coupling_whole(const Section& section) const;

    /// Unfreezes the references whose T(freeze) has run out.
    void tick();

    std::span<Section> all() { return sections_; }
    [[nodiscard]] std::size_t user_count() const { return users_.units(); }
    [[nodiscard]] std::size_t relayed_count() const { return relayed_.units(); }
    [[nodiscard]] std::size_t count_of(Ssn ssn) const { return by_subsystem_[raw(ssn)]; }

private:
    struct Frozen {
        LocalReference reference;
        std::uint32_t until; ///< the low half of the tick
    };

    [[nodiscard]] std::uint32_t index_in(LocalReference reference) const {
        return raw(reference) & ((1U << index_bits_) - 1);
    }
    Section* open(QuotaCounter& quota);
    void list_if_usable(Section& section);

    Context& context_;
    const ConnectionSettings& settings_;
    unsigned index_bits_;
    std::vector<Section, LargePages<Section>> sections_;
    ConnectionIds ids_;
    boost::circular_buffer<std::uint32_t> free_; ///< indices, the longest free first
    boost::circular_buffer<Frozen> frozen_;      ///< the oldest first
    bool journalled_ = true;
    std::array<std::uint32_t, 256> by_subsystem_{};
    QuotaCounter users_;
    QuotaCounter relayed_;
};

} // namespace sccp
