// Which of a pair is the primary.
//
// Silence from the partner never makes a primary. One arises only when the network makes its links
// active, when the partner has said that it does not serve, or when an operator insists.
#pragma once

#include "scp/dsi/messages/role_fields.hpp"
#include "scp/redundancy/standby/feed.hpp"
#include "scp/redundancy/standby/follower.hpp"

namespace sccp::dsi {

struct StandbyOptions {
    Arbiter arbiter = Arbiter::none;
    ModuleId links{};
    Ticks lease = 0;

    static StandbyOptions of(const Node& node);
};

class Standby {
public:
    /// A node that has points or subsystems already may have traffic, and stays in service.
    Standby(Line& line, Digest& digest, const StandbyOptions& options);
    /// The module id of its links is not taken from the primary.
    void set_options(StandbyOptions options, bool mirrored);
    /// The node stands alone from now on.
    void end();

    /// Traffic must wait, as the switch-over is nearly done.
    [[nodiscard]] bool holds_traffic() const { return self_.waits(); }
    [[nodiscard]] bool passes_traffic() const {
        return !self_.serves() && partner() != nullptr && (partner_->serves() || partner_->waits());
    }
    /// Its configuration is then the primary's, and may not be changed here.
    [[nodiscard]] bool follows() const { return follower.in_step() && line_.online(); }
    void configured(const Inbound& request);

    Status take_beacon(Bytes area);
    void take_mirror(Bytes area);
    void take_standing(Standing standing);
    /// Gives 0, or the SCPXRR_ reason why not.
    std::uint8_t switch_to(Role role, bool forced);
    void describe(MutableBytes area) const;
    void tick();

    Feed feed;
    Follower follower;

private:
    /// Ticks with no change of configuration, after which it is taken to be loaded.
    static constexpr unsigned settling_time = 5;

    [[nodiscard]] const Beacon* partner() const {
        return partner_ && line_.online() ? &*partner_ : nullptr;
    }
    [[nodiscard]] bool by_network() const { return options_.arbiter == Arbiter::network; }
    [[nodiscard]] bool is_settled() const { return unchanged_for_ >= settling_time; }
    [[nodiscard]] bool is_protected() const;
    [[nodiscard]] bool is_unopposed() const;
    [[nodiscard]] bool is_next_to_serve() const;
    [[nodiscard]] Wish wish() const;
    [[nodiscard]] Phase next_phase() const;
    [[nodiscard]] Phase next_from_backup() const;
    [[nodiscard]] Phase claim() const { return by_network() ? Phase::claiming : Phase::primary; }
    void enter(Phase phase);
    /// Acts on all that is known now. `announce` is for when the partner must hear even of no
    /// change.
    void review(bool announce = false);
    void send_wish(Wish wish, Ticks lease);

    Line& line_;
    const Digest& digest_;
    StandbyOptions options_;
    Beacon self_;
    std::optional<Beacon> partner_; ///< the last that was heard
    std::optional<Standing> standing_;
    Wish wish_ = Wish::never;
    unsigned unchanged_for_ = 0;
    unsigned in_phase_for_ = 0;
    unsigned links_silent_for_ = 0;
    unsigned unable_for_ = 0;
    bool was_protected_ = false;
};

} // namespace sccp::dsi
