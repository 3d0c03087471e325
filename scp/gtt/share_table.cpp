#include "scp/gtt/share_table.hpp"

#include <algorithm>

namespace sccp::gtt {
namespace {

/// The key with its bits reversed, as a fraction of 2 to the 32nd. Keys 0 to 15 are then as evenly
/// spread as 0 to 255, so the weights hold for an SLS of any width.
std::uint64_t fraction_of(std::uint32_t key) {
    std::uint64_t fraction = 0;
    for (std::uint64_t bit = 1U << 31U; key != 0; key >>= 1U, bit >>= 1U)
        if ((key & 1U) != 0) fraction |= bit;
    return fraction;
}

bool holds(ShareTable::Places places, std::size_t place) {
    return (places >> place & 1U) != 0;
}

/// The place whose share the fraction falls in. The fraction becomes where in that share it fell.
std::size_t locate(std::uint64_t& fraction, ShareTable::Places among,
                   const std::vector<SharePreference>& preferences) {
    std::uint64_t total = 0;
    for (std::size_t place = 0; place < preferences.size(); ++place)
        if (holds(among, place)) total += preferences[place].weight;
    std::uint64_t rest = fraction * total;
    for (std::size_t place = 0;; ++place) {
        const std::uint64_t weight = holds(among, place) ? preferences[place].weight : 0;
        if (rest < weight << 32U) {
            fraction = rest / weight;
            return place;
        }
        rest -= weight << 32U;
    }
}

} // namespace

/// A key moves only while its own place is out, which keeps the other streams in order.
std::optional<std::size_t> ShareTable::choose_by_preference(std::uint32_t key, Places open) const {
    if (open == 0) return std::nullopt;
    const std::vector<SharePreference>& preferences = settings_.preferences;
    const auto of_rank = [&](std::uint8_t rank) {
        Places places = 0;
        for (std::size_t place = 0; place < preferences.size(); ++place)
            if (preferences[place].rank == rank) places |= 1U << place;
        return places;
    };
    std::uint8_t best = UINT8_MAX;
    for (std::size_t place = 0; place < preferences.size(); ++place)
        if (holds(open, place)) best = std::min(best, preferences[place].rank);
    const Places held = held_rank_ ? of_rank(*held_rank_) : 0;
    const Places peers = (held & open) != 0 ? held : of_rank(best);

    std::uint64_t fraction = fraction_of(key);
    const std::size_t own = locate(fraction, peers, preferences);
    return holds(open, own) ? own : locate(fraction, peers & open, preferences);
}

} // namespace sccp::gtt
