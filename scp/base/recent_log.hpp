#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace sccp {

/// The latest 256 entries of a log, numbered from 1.
template <typename Entry>
class RecentLog {
public:
    /// Gives the new entry, which overwrites the oldest.
    Entry& add() {
        latest_ = latest_ % UINT32_MAX + 1;
        return entries_[latest_ % entries_.size()];
    }
    /// The oldest number that is still kept, from this one on; 0 if there is none.
    [[nodiscard]] std::uint32_t first_from(std::uint32_t number) const {
        const std::uint32_t wanted = std::max(number, latest_ > size ? latest_ - size + 1 : 1);
        return wanted <= latest_ ? wanted : 0;
    }
    const Entry& operator[](std::uint32_t number) const { return entries_[number % size]; }
    [[nodiscard]] std::uint32_t latest() const { return latest_; }

private:
    static constexpr std::uint32_t size = 256;
    std::array<Entry, size> entries_;
    std::uint32_t latest_ = 0;
};

} // namespace sccp
