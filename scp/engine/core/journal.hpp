// What one run of the SCCP task (a "life") leaves for the next: the local references and connection
// ids that were in use, the states that users were told, and the next of each kind of number.
//
// The process may be killed at any instruction. So a record is two 64-bit words, each written by
// one store, and the first word, which starts with the RecordKind, is written last. A kill inside
// `update` may leave the new second word with the old first word, so any such mixture must be
// valid.
#pragma once

#include "scp/engine/core/settings.hpp"

#include <array>
#include <atomic>
#include <bit>
#include <map>
#include <utility>
#include <vector>

namespace sccp {

/// Memory that outlasts the process.
class JournalStorage {
public:
    /// Gives all of the memory, aligned to 8 octets, after growing it with zeros to `size` if it
    /// can.
    virtual MutableBytes reserve(std::size_t size) = 0;

protected:
    ~JournalStorage() = default;
};

enum class RecordKind : std::uint8_t { free, section, connection_id, state };

/// A connection section that the far end may believe to be open.
struct SectionRecord {
    static constexpr LocalReference unknown{UINT32_MAX}; ///< for `remote`, until the CC has come

    RecordKind kind = RecordKind::section;
    Alias alias = Alias::none; ///< which of this node's point codes the far end knows
    std::uint8_t padding = 0;
    std::uint8_t sls = 0;
    LocalReference local{};
    PointCode pc{};
    LocalReference remote = unknown;
};

/// A connection id that a user believes to be in use.
struct ConnectionIdRecord {
    RecordKind kind = RecordKind::connection_id;
    ModuleId user{};
    ConnectionId id{};
    /// 1 while the user's N-CONNECT request is held during a load. Such an id is not one of the
    /// earlier life's, so it gets no N-DISCONNECT. The next life's constructor clears this.
    std::uint32_t is_requested = 0;
    std::array<std::uint32_t, 2> padding{};
};

/// What has been indicated or requested about a signalling point or a subsystem.
struct StateRecord {
    /// The `pc` of a local subsystem, whose user may send N-STATE before CONFIG gives a point code.
    static constexpr PointCode local{UINT32_MAX};

    RecordKind kind = RecordKind::state;
    Ssn ssn{};                ///< 0 for a signalling point
    bool allowed = false;     ///< valid if `has_changed` or `declared`
    bool has_changed = false; ///< a change of `allowed` has been indicated
    PointCode pc{};
    bool declared = false;        ///< the local subsystem's own user has sent N-STATE
    std::uint8_t level_kinds = 0; ///< which kinds of congestion have been indicated: see Notifier
    enum class Request : std::uint8_t { none, in_service, out_of_service };
    /// An N-STATE request that is held during a load. The next life treats it as declared.
    Request request = Request::none;
    std::array<std::uint8_t, 5> padding{};
};

class Journal {
public:
    enum class Slot : std::uint32_t { none = UINT32_MAX };

    /// These need no check when they are inherited, as any value is valid.
    struct Counters {
        std::uint32_t next_reference;
        std::uint32_t next_incoming_id;
        std::uint32_t next_segmentation_reference;
        std::uint32_t messages_in_memory; ///< how many would be lost if the process died now
    };

    /// With no storage, nothing outlasts this object. If no earlier life has left a journal, the
    /// local and segmentation references start from `seed`, which should be random.
    explicit Journal(JournalStorage* storage = nullptr, std::uint32_t seed = 0);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;

    /// Valid until the next `reserve` or `add`.
    Counters& counters() { return header_->counters; }

    /// Makes room for this many more records, so that adding them allocates nothing.
    [[gnu::noinline]] void reserve(std::size_t count);
    /// Whether the storage has ever been too small for a record.
    [[nodiscard]] bool has_overflowed() const { return overflowed_; }

    /// Gives Slot::none if there is no room. `update` and `erase` do nothing with that.
    template <typename Record>
    Slot add(const Record& record) {
        if (free_count_ == 0) [[unlikely]] {
            reserve(1);
            if (free_count_ == 0) return Slot::none;
        }
        const Slot slot = free_[--free_count_];
        if (record.kind == RecordKind::section) ++header_->sections;
        update(slot, record);
        return slot;
    }
    template <typename Record>
    void update(Slot slot, const Record& record) {
        if (slot == Slot::none) return;
        const auto words = std::bit_cast<Words>(record);
        std::atomic_ref{records_[raw(slot)][1]}.store(words[1], std::memory_order_relaxed);
        std::atomic_ref{records_[raw(slot)][0]}.store(words[0], std::memory_order_release);
    }
    /// Sets `slot` to Slot::none.
    void erase(Slot& slot) {
        if (slot == Slot::none) return;
        if (kind_at(slot) == RecordKind::section) --header_->sections;
        std::atomic_ref{records_[raw(slot)][0]}.store(0, std::memory_order_release);
        free_[free_count_++] = std::exchange(slot, Slot::none);
    }
    /// @pre slot != Slot::none
    template <typename Record>
    [[nodiscard]] Record read(Slot slot) const {
        return std::bit_cast<Record>(records_[raw(slot)]);
    }
    [[nodiscard]] std::vector<Slot> slots_of(RecordKind kind) const;

    /// Gives a default record if the journal has none.
    [[nodiscard]] StateRecord state(PointCode pc, Ssn ssn) const;
    void set_state(const StateRecord& record);
    /// For an N-STATE request from the local subsystem's own user.
    void declare(Ssn ssn, bool in_service);
    [[nodiscard]] bool is_declared(Ssn ssn) const {
        return state(StateRecord::local, ssn).declared;
    }
    /// For such a request that is being held until the configuration is complete.
    void hold_declaration(Ssn ssn, bool in_service);
    void forget_state(PointCode pc, Ssn ssn);

    /// For a held N-CONNECT request that will never be handled: its user is to get N-DISCONNECT.
    void abandon_request(Slot slot);
    /// For a start at which nobody is to be told of the earlier life. Keeps only the local
    /// references, which stay frozen for T(guard).
    void keep_only_references();

private:
    using Words = std::array<std::uint64_t, 2>;

    struct Header {
        /// The count of section records, which the constructor corrects. It comes first: gctload
        /// keeps the memory for its own next run only if the first four octets are not 0.
        std::uint32_t sections;
        std::uint32_t version;
        Counters counters;
    };

    [[nodiscard]] RecordKind kind_at(Slot slot) const { return read<SectionRecord>(slot).kind; }
    /// Checks the contents of an inherited record.
    [[nodiscard]] bool is_valid(Slot slot) const;
    /// Grows the memory to hold so many records, and points `header_` and `records_` at it.
    void map(std::size_t records);

    JournalStorage* storage_;
    std::vector<std::uint64_t> private_memory_; ///< used if there is no storage
    Header* header_ = nullptr;
    std::span<Words> records_;
    std::vector<Slot> free_; ///< a stack, with room for every record
    std::size_t free_count_ = 0;
    std::map<std::pair<PointCode, Ssn>, Slot> states_;
    bool overflowed_ = false;
};

} // namespace sccp
