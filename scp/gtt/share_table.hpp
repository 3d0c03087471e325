// A load-share table: the point codes over which a translation spreads its traffic (DSI
// manual 2.8).
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <vector>

namespace sccp::gtt {

inline constexpr std::size_t max_share_points = 32;

struct ShareSettings {
    std::vector<PointCode> points;
    /// The points are end points, so their subsystem must be available too.
    bool end_points = false;
    bool round_robin = false;
};

class ShareTable {
public:
    struct Counters {
        std::uint64_t since = 0; ///< the tick at which they were 0
        std::uint64_t calls = 0;
        std::uint64_t failures = 0;
        std::vector<std::uint64_t> uses;
    };

    /// There is at least one point.
    ShareTable(ShareSettings settings, std::uint64_t now) : settings_(std::move(settings)) {
        reset_counters(now);
    }

    /// The first usable place from the key's own on. The segments of one message must meet again,
    /// so they go by the key even in a round robin.
    template <typename Usable>
    [[nodiscard]] std::optional<std::size_t> choose(std::uint8_t key, bool segment,
                                                    Usable usable) const {
        const std::size_t count = settings_.points.size();
        std::size_t place = settings_.round_robin && !segment ? next_ : key % count;
        for (std::size_t tried = 0; tried < count;
             ++tried, place = place + 1 == count ? 0 : place + 1)
            if (usable(settings_.points[place])) return place;
        return std::nullopt;
    }

    /// Counts a choice that a message really took, and moves the round robin on.
    void record(std::optional<std::size_t> place) {
        ++counters_.calls;
        ++(place ? counters_.uses[*place] : counters_.failures);
        if (place) next_ = (*place + 1) % settings_.points.size();
    }

    [[nodiscard]] const ShareSettings& settings() const { return settings_; }
    [[nodiscard]] const Counters& counters() const { return counters_; }
    void reset_counters(std::uint64_t now) {
        counters_ = {now, 0, 0, std::vector<std::uint64_t>(settings_.points.size())};
    }

private:
    ShareSettings settings_;
    Counters counters_;
    std::size_t next_ = 0;
};

} // namespace sccp::gtt
