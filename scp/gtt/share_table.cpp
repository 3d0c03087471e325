// Chooses a member of a load-share table by rank and weight.
#include "scp/gtt/share_table.hpp"

#include <algorithm>

namespace sccp::gtt {
namespace {

/// The key is the SLS or the sequence control. Returns it with its bits reversed, as a fixed-point
/// fraction of 32 bits. Keys 0 to 15 are then as evenly spread as 0 to 255, so the weights hold for
/// an SLS of any width.
std::uint64_t fraction_of(std::uint32_t key) {
    std::uint64_t fraction = 0;
    for (std::uint64_t bit = 1U << 31U; key != 0; key >>= 1U, bit >>= 1U)
        if ((key & 1U) != 0) fraction |= bit;
    return fraction;
}

bool contains(ShareTable::Members members, std::size_t member) {
    return (members >> member & 1U) != 0;
}

/// Returns the member whose share contains `fraction`, and rescales `fraction` to that share, so
/// that a second choice is evenly spread too. @pre `among` is not empty, and no weight is 0.
std::size_t locate(std::uint64_t& fraction, ShareTable::Members among,
                   const std::vector<SharePreference>& preferences) {
    std::uint64_t total = 0;
    for (std::size_t member = 0; member < preferences.size(); ++member)
        if (contains(among, member)) total += preferences[member].weight;
    std::uint64_t rest = fraction * total;
    for (std::size_t member = 0;; ++member) {
        const std::uint64_t weight = contains(among, member) ? preferences[member].weight : 0;
        if (rest < (weight << 32U)) {
            fraction = rest / weight;
            return member;
        }
        rest -= weight << 32U;
    }
}

} // namespace

/// Chooses among all members of one rank, and again among the available ones only if the first
/// choice is unavailable. So a failure moves no other member's traffic, which stays in sequence.
/// The rank is the lowest that is available, unless a replacement rank is active and still
/// available.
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
    const Members of_chosen_rank = (active & available) != 0 ? active : of_rank(best);

    std::uint64_t fraction = fraction_of(key);
    const std::size_t first_choice = locate(fraction, of_chosen_rank, preferences);
    return contains(available, first_choice)
               ? first_choice
               : locate(fraction, of_chosen_rank & available, preferences);
}

} // namespace sccp::gtt
