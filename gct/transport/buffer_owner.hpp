// The owner of a buffer, in one word, so that one compare-and-swap transfers the buffer.
#pragma once

#include "gct/transport/layout.hpp"

namespace gct {

/// Either "held by this member", or "at this position of this ring, put there by this member".
/// The position also tells one stay in a ring from the next, which defeats ABA.
class BufferOwner {
public:
    constexpr explicit BufferOwner(std::uint64_t word) : word_(word) {}

    static constexpr BufferOwner held_by(MemberId member) {
        return BufferOwner{static_cast<std::uint64_t>(member)};
    }
    static constexpr BufferOwner queued(RingId ring, std::uint64_t position, MemberId by) {
        return BufferOwner{position << position_shift |
                           std::uint64_t{static_cast<std::uint16_t>(ring)} << ring_shift |
                           queued_bit | static_cast<std::uint64_t>(by)};
    }

    [[nodiscard]] constexpr std::uint64_t word() const { return word_; }
    [[nodiscard]] constexpr bool is_queued() const { return (word_ & queued_bit) != 0; }
    [[nodiscard]] constexpr MemberId member() const { return MemberId(word_ & (queued_bit - 1)); }
    [[nodiscard]] constexpr RingId ring() const {
        return RingId(word_ >> ring_shift & ((1U << (position_shift - ring_shift)) - 1));
    }
    /// The low 42 bits of the position.
    [[nodiscard]] constexpr std::uint64_t position() const { return word_ >> position_shift; }
    [[nodiscard]] constexpr bool is_at(RingId ring, std::uint64_t position) const {
        return word_ == queued(ring, position, member()).word_;
    }

private:
    static constexpr std::uint64_t queued_bit = max_members;
    static constexpr unsigned ring_shift = 13;
    static constexpr unsigned position_shift = 22;
    static_assert(queued_bit << 1U == 1U << ring_shift);

    std::uint64_t word_;
};

} // namespace gct
