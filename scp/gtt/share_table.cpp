// Chooses a member of a load-share table by rank and weight.
#include "scp/gtt/share_table.hpp"

#include <algorithm>

namespace sccp::gtt {
namespace {

/// Returns the key with its bits reversed, as a fraction of 2 to the 32nd. Keys 0 to 15 are then as
/// evenly spread as 0 to 255, so the weights hold for an SLS of any width.
std::uint64_t fraction_of(std::uint32_t key) {
    std::uint64_t fraction = 0;
    for (std::uint64_t bit = 1U << 31U; key != 0; key >>= 1U, bit >>= 1U)
        if ((key & 1U) != 0) fraction |= bit;
    return fraction;
}

bool contains(ShareTable::Members members, std::size_t member) {
    return (members >> member & 1U) != 0;
}

/// Returns the member whose share contains `fraction`, and rescales `fraction` to that share.
std::size_t locate(std::uint64_t& fraction, ShareTable::Members among,
                   const std::vector<SharePreference>& preferences) {
    std::uint64_t total = 0;
    for (std::size_t member = 0; member < preferences.size(); ++member)
        if (contains(among, member)) total += preferences[member].weight;
    std::uint64_t rest = fraction * total;
    for (std::size_t member = 0;; ++member) {
        const std::uint64_t weight = contains(among, member) ? preferences[member].weight : 0;
        if (rest < weight << 32U) {
            fraction = rest / weight;
            return member;
        }
        rest -= weight << 32U;
    }
}

} // namespace

/// A key moves only while its own member is unavailable, so other keys' traffic stays in sequence.
std::optional<std::size_t> ShareTable::choose_by_preference(std::uint32_t key,
                                                            Members available) const {
    if (available == 0) return std::nullopt;
    const std::vector<SharePreference>& preferences = settings_.preferences;
    const auto of_rank = [&](std::uint8_t rank) {
        Members members = 0;
        for (std::size_t member = 0; member < preferences.size(); ++member)
            if (preferences[member].rank == rank) members |= 1U << member;
        return members;
    };
    std::uint8_t best = UINT8_MAX;
    for (std::size_t member = 0; member < preferences.size(); ++member)
        if (contains(available, member)) best = std::min(best, preferences[member].rank);
    const Members active = active_rank_ ? of_rank(*active_rank_) : 0;
    const Members peers = (active & available) != 0 ? active : of_rank(best);

    std::uint64_t fraction = fraction_of(key);
    const std::size_t preferred = locate(fraction, peers, preferences);
    return contains(available, preferred) ? preferred
                                          : locate(fraction, peers & available, preferences);
}

} // namespace sccp::gtt
