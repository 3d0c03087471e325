// Maps a hash to the rules that have it. The caller compares the keys, so a slot is 8 octets.
#pragma once

#include "scp/base/large_pages.hpp"
#include "scp/gtt/rule.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace sccp::gtt {

/// Open addressing with linear probing, at most half full. A small index is at most an eighth full,
/// because each collision costs a mispredicted branch.
class HashIndex {
public:
    template <typename Visit>
    [[gnu::always_inline]] void for_each(std::uint32_t hash, Visit visit) const {
        for (std::size_t at = wrap(hash); slots_[at].rule != vacant; at = wrap(at + 1))
            if (slots_[at].hash == hash) visit(slots_[at].rule);
    }

    void insert(std::uint32_t hash, RuleIndex rule) {
        if ((slots_.size() < sparse_limit ? 8 : 2) * ++count_ > slots_.size())
            for (const Slot& slot : std::exchange(slots_, Slots(2 * slots_.size())))
                if (slot.rule != vacant) place(slot);
        place({hash, rule});
    }

    /// @pre The rule is in the index under this hash.
    void erase(std::uint32_t hash, RuleIndex rule) {
        std::size_t hole = wrap(hash);
        while (slots_[hole].rule != rule)
            hole = wrap(hole + 1);
        // Pull back each later entry whose search would otherwise stop at the hole.
        for (std::size_t at = wrap(hole + 1); slots_[at].rule != vacant; at = wrap(at + 1)) {
            if (wrap(at - slots_[at].hash) < wrap(at - hole)) continue;
            slots_[hole] = slots_[at];
            hole = at;
        }
        slots_[hole] = {};
        --count_;
    }

private:
    static constexpr RuleIndex vacant{UINT32_MAX};
    static constexpr std::size_t sparse_limit = 16384;

    struct Slot {
        std::uint32_t hash = 0;
        RuleIndex rule = vacant;
    };

    using Slots = std::vector<Slot, LargePages<Slot>>;

    [[nodiscard]] std::size_t wrap(std::size_t value) const { return value & (slots_.size() - 1); }

    void place(const Slot& slot) {
        std::size_t at = wrap(slot.hash);
        while (slots_[at].rule != vacant)
            at = wrap(at + 1);
        slots_[at] = slot;
    }

    Slots slots_ = Slots(64);
    std::size_t count_ = 0;
};

} // namespace sccp::gtt
