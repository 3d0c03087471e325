// A load-share table: the DPCs, or members, over which a translation spreads traffic (DSI manual
// 2.8), optionally with ranks and weights for replicated subsystems (T1.112.4 5.1).
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <vector>

namespace sccp::gtt {

inline constexpr std::size_t max_share_points = 32;

struct SharePreference {
    std::uint8_t rank = 0;   ///< only the lowest rank that is reachable carries traffic
    std::uint8_t weight = 1; ///< the member's share within its rank; 1 or more
    Ssn ssn = Ssn::unknown;  ///< if known, replaces the SSN of the translation
};

struct ShareSettings {
    std::vector<PointCode> points;
    /// The DPCs are final destinations, so the subsystem at each must be available too.
    bool end_points = false;
    bool round_robin = false;
    /// One for each DPC, or empty if all DPCs are equal.
    std::vector<SharePreference> preferences{};
    /// Traffic stays on its rank until that rank fails, even if a better rank has recovered.
    bool replacement = false;
};

class ShareTable {
public:
    /// A set of members, with one bit for each.
    using Members = std::uint32_t;

    struct Counters {
        std::uint64_t since = 0; ///< the tick at which the counters were reset
        std::uint64_t calls = 0;
        std::uint64_t failures = 0;
        std::vector<std::uint64_t> uses;
    };

    /// @pre !settings.points.empty()
    ShareTable(ShareSettings settings, std::uint64_t now) : settings_(std::move(settings)) {
        reset_counters(now);
    }

    /// Without preferences, returns the first usable member, starting at the one that the key
    /// selects. A message's segments must reach the same node, so they go by the key even in a
    /// round robin.
    template <typename Usable>
    [[nodiscard]] std::optional<std::size_t> choose(std::uint8_t key, bool segment,
                                                    Usable usable) const {
        const std::size_t count = settings_.points.size();
        const bool in_turn = settings_.round_robin && !segment;
        if (!settings_.preferences.empty()) {
            Members available = 0;
            for (std::size_t member = 0; member < count; ++member)
                if (usable(member)) available |= 1U << member;
            return choose_by_preference(in_turn ? turn_ : key, available);
        }
        std::size_t member = in_turn ? next_ : key % count;
        for (std::size_t tried = 0; tried < count;
             ++tried, member = member + 1 == count ? 0 : member + 1)
            if (usable(member)) return member;
        return std::nullopt;
    }

    /// Counts a choice that was used for a message, and advances the round robin. A message that
    /// was only `diverted` around congestion does not change the active rank.
    void record(std::optional<std::size_t> member, bool diverted = false) {
        ++counters_.calls;
        ++(member ? counters_.uses[*member] : counters_.failures);
        if (!member) return;
        next_ = (*member + 1) % settings_.points.size();
        ++turn_;
        if (settings_.replacement && !diverted) active_rank_ = settings_.preferences[*member].rank;
    }

    [[nodiscard]] const ShareSettings& settings() const { return settings_; }
    [[nodiscard]] const Counters& counters() const { return counters_; }
    void reset_counters(std::uint64_t now) {
        counters_ = {now, 0, 0, std::vector<std::uint64_t>(settings_.points.size())};
    }

private:
    [[nodiscard]] std::optional<std::size_t> choose_by_preference(std::uint32_t key,
                                                                  Members available) const;

    ShareSettings settings_;
    Counters counters_;
    std::size_t next_ = 0;
    std::uint32_t turn_ = 0;
    std::optional<std::uint8_t> active_rank_; ///< last used, in a table that does not fail back
};

} // namespace sccp::gtt
