#include "scp/redundancy/standby/standby.hpp"

#include <random>

namespace sccp::dsi {
namespace {

/// Ticks for each step of a switch-over.
constexpr unsigned step_limit = 30;
/// More than the longest pause of m3ua between two attempts.
constexpr unsigned time_to_reconnect = 100;

std::uint64_t random_number() {
    std::random_device source;
    return std::uint64_t{source()} << 32U | source();
}

/// Module ids are each host's own affair.
Digest setup_of(const Node& node) {
    auto area = node.config;
    for (const Field& field : {config::smb_id, config::smb_flags, config::mtp_id, config::mngt_id,
                               config::maint_id, config::trace_id})
        field.set(area, 0);
    return digest_after({}, area);
}

bool has_unsent_msus(const Backlog& backlog) {
    return std::ranges::any_of(backlog.queues(), [](const auto& entry) {
        return entry.second.entries.back().envelope.type == API_MSG_TX_REQ ||
               entry.second.entries.front().envelope.type == API_MSG_TX_REQ;
    });
}

bool is_in_play(std::optional<Standing> standing) {
    return standing == Standing::active || standing == Standing::leaving;
}

} // namespace

StandbyOptions StandbyOptions::of(const Node& node) {
    constexpr ModuleId usual_links{0xd2};
    constexpr Ticks usual_lease = 15;
    const auto found = node.options.find(0);
    if (found == node.options.end()) return {};
    const OptionList& given = found->second;
    return {given.get<Arbiter>(SCPXON_STANDBY), given.get(SCPXON_LINKS_ID, usual_links),
            given.get(SCPXON_T_LEASE, usual_lease)};
}

Standby::Standby(Line& line, Digest& digest, const StandbyOptions& options)
    : feed(line), follower(line, digest, static_cast<std::uint32_t>(random_number())), line_(line),
      digest_(digest), options_(options) {
    self_.life = random_number();
    self_.turn = static_cast<std::uint32_t>(self_.life);
    self_.setup = setup_of(*line.node);
    enter(resource_from(*line.node, 0) ? Phase::primary : Phase::backup);
    self_.epoch = 0; // one that has made itself primary gives way to one that was chosen
    wish_ = wish();
    if (by_network()) send_wish(wish_, options_.lease);
}

void Standby::set_options(StandbyOptions options, bool mirrored) {
    if (mirrored) options.links = options_.links;
    if (by_network() && options.arbiter != Arbiter::network) send_wish(Wish::unless_occupied, 0);
    options_ = options;
}

void Standby::end() {
    set_options({}, false);
    feed.stop();
    line_.node->engine.set_role(Role::standalone);
}

void Standby::configured(const Inbound& request) {
    if (self_.serves() || self_.phase == Phase::yielding) return feed.note(request, digest_);
    unchanged_for_ = 0;
    follower.stop();
}

Status Standby::take_beacon(Bytes area) {
    const auto beacon = unpack<Beacon>(area);
    if (!beacon || beacon->life == self_.life) return Status::bad_parameter;
    const bool is_new = partner() == nullptr || partner_->life != beacon->life;
    if (is_new && beacon->setup != self_.setup)
        line_.outbox.warn("the partner has another SCCP_CONFIG, so nothing can be mirrored");
    partner_ = beacon;
    const bool has_turned = std::exchange(self_.heard_turn, beacon->turn) != beacon->turn;
    line_.heard();

    const SessionId session = follower.progress().session;
    const Progress& asked = beacon->progress;
    if (self_.phase >= Phase::primary) {
        if (beacon->phase <= Phase::asking && asked.session == feed.progress().session) {
            feed.acknowledged(asked.sequence);
        } else if (beacon->phase == Phase::backup && asked.session != SessionId::none &&
                   self_.serves()) {
            self_.epoch = std::max(self_.epoch, 1U); // a copy is worth more than none
            feed.start(asked.session, beacon->configuration != digest_, digest_);
        }
    } else if (beacon->serves() && beacon->setup == self_.setup && is_settled()) {
        follower.follow(*beacon);
    } else if (beacon->phase == Phase::backup && beacon->configuration != digest_) {
        follower.stop();
    }
    review(is_new || has_turned || follower.progress().session != session);
    return Status::ok;
}

void Standby::take_mirror(Bytes area) {
    constexpr std::uint32_t acknowledge_each = mirror_window / 4;
    const bool was_in_step = follower.in_step();
    follower.take(area);
    if (follower.in_step() && !was_in_step) {
        self_.epoch = follower.epoch();
        self_.served_last = false;
    }
    const std::uint32_t sequence = follower.progress().sequence;
    if (follower.in_step() != was_in_step || (sequence != 0 && sequence % acknowledge_each == 0))
        review(true);
}

void Standby::take_standing(Standing standing) {
    if (standing == Standing::ungoverned && standing_ != standing)
        line_.outbox.warn("m3ua was not configured for standby=network: restart it");
    standing_ = standing;
    links_silent_for_ = 0;
    review();
}

void Standby::tick() {
    for (unsigned* count : {&unchanged_for_, &in_phase_for_, &links_silent_for_, &unable_for_})
        *count = std::min(*count + 1, unsigned{UINT16_MAX});
    if (links_silent_for_ > std::max<unsigned>(step_limit, options_.lease))
        standing_ = Standing::down;
    if (!line_.online()) {
        feed.stop();
        follower.stop();
    }
    // A module that nobody reads must not be left to take the pool.
    const auto is_read = [&](ModuleId module) {
        return !line_.outbox.is_behind(module).value_or(false);
    };
    review(line_.online() || !line_.is_behind().value_or(false));
    if (by_network() && (links_silent_for_ <= step_limit || is_read(options_.links)))
        send_wish(wish_, options_.lease);
}

bool Standby::is_protected() const {
    if (partner() == nullptr) return false;
    return self_.serves()
               ? partner_->in_step && partner_->progress.session == feed.progress().session
               : follower.in_step();
}

/// The partner has said that it is a backup, knowing what this instance is now.
bool Standby::is_unopposed() const {
    return partner() != nullptr && partner_->phase == Phase::backup &&
           partner_->heard_turn == self_.turn;
}

/// Of two backups, it is the one with the later connections.
bool Standby::is_next_to_serve() const {
    // With no network to settle a race, the rank must not depend on anything that can change.
    const auto rank = [&](const Beacon& one) {
        return std::tuple{by_network() && !one.stranded, one.epoch, one.served_last,
                          by_network() && one.able, one.life};
    };
    return is_unopposed() && rank(self_) > rank(*partner_);
}

Phase Standby::next_from_backup() const {
    if (by_network() && standing_ == Standing::active && wish_ != Wish::never)
        return Phase::primary;
    const Beacon* other = partner();
    if (other == nullptr || !self_.able) return Phase::backup;
    if (other->phase == Phase::offering && follower.in_step()) return Phase::asking;
    return !by_network() && is_next_to_serve() ? Phase::primary : Phase::backup;
}

Phase Standby::next_phase() const {
    const Beacon* other = partner();
    const bool overdue = in_phase_for_ > step_limit;
    switch (self_.phase) {
    case Phase::backup: return next_from_backup();
    case Phase::asking:
        if (is_unopposed()) return claim();
        return overdue ? Phase::backup : Phase::asking;
    case Phase::claiming:
        return standing_ == Standing::active ? Phase::primary
               : overdue                     ? Phase::backup
                                             : Phase::claiming;
    case Phase::yielding:
        return overdue || (!feed.has_work() && !(by_network() && is_in_play(standing_)))
                   ? Phase::backup
                   : Phase::yielding;
    case Phase::primary:
    case Phase::offering: break;
    }
    if (by_network() && standing_ && *standing_ < Standing::active) return Phase::backup;
    const auto seniority = [](const Beacon& one) {
        return std::tuple{one.epoch, one.has_connections, one.life};
    };
    if (other != nullptr && other->serves() && seniority(*other) > seniority(self_))
        return Phase::backup;
    // The partner's data on a connection must not overtake ours.
    if (other != nullptr && other->phase == Phase::asking &&
        !has_unsent_msus(line_.outbox.backlog()))
        return Phase::yielding;
    return overdue ? Phase::primary : self_.phase;
}

Wish Standby::wish() const {
    constexpr unsigned long_silence = 300;
    if (self_.serves()) return Wish::unless_occupied;
    if (self_.phase == Phase::claiming) return Wish::at_once;
    if (self_.phase != Phase::backup || !is_settled()) return Wish::never;
    // It overrides nobody, as what it has heard of the partner may have waited long in its queue.
    if (is_next_to_serve()) return Wish::unless_occupied;
    if (const Beacon* other = partner(); other != nullptr) {
        // A vacancy from before the partner began to serve is none.
        const bool doubtful = !standing_ || standing_ == Standing::vacant || is_in_play(standing_);
        return other->serves() && (wish_ != Wish::never || !doubtful) ? Wish::if_vacant
                                                                      : Wish::never;
    }
    if (line_.silence() < Line::patience) return Wish::never; // it has only just started
    return partner_ && partner_->serves() && line_.silence() < long_silence ? Wish::if_vacant
                                                                            : Wish::unless_occupied;
}

void Standby::enter(Phase phase) {
    const bool did_serve = self_.serves();
    self_.phase = phase;
    ++self_.turn;
    in_phase_for_ = 0;
    if (phase == Phase::backup) feed.stop();
    if (self_.serves() && !did_serve) {
        follower.stop();
        self_.epoch = std::max(self_.epoch, partner_ ? partner_->epoch : 0) + 1;
        self_.served_last = true;
    }
    if (did_serve && !self_.serves()) wish_ = Wish::never;

    Node& node = *line_.node;
    const Role role = self_.serves() ? Role::primary : Role::backup;
    if (node.engine.context().role == role) return;
    line_.outbox.warn("this instance is now the " + std::string{role::name(raw(role))});
    node.indications.alarms.raise({SCPXAC_ROLE, Severity::info, false, raw(role)});
    node.engine.set_role(role);
}

void Standby::review(bool announce) {
    const Wish wished = wish_;
    self_.able = is_settled() && (!by_network() || (standing_ && standing_ != Standing::down &&
                                                    standing_ != Standing::ungoverned));
    if (self_.able || partner() == nullptr || !partner_->able) unable_for_ = 0;
    self_.stranded = unable_for_ > time_to_reconnect;
    const SectionTable& sections = line_.node->engine.connections().sections();
    self_.has_connections = sections.user_count() + sections.relayed_count() != 0;
    const auto send_beacon = [&] {
        self_.in_step = follower.in_step();
        self_.configuration = digest_;
        self_.progress = self_.phase >= Phase::primary ? feed.progress() : follower.progress();
        line_.send(SCPX_MSG_BEACON, 0, 0, pack(self_));
    };
    // One step, and then at most the end of yielding: no phase passes without a beacon.
    for (int steps = 0; steps < 2; ++steps) {
        if (self_.phase == Phase::yielding) feed.pump(true);
        const Phase next = next_phase();
        if (next == self_.phase || (steps != 0 && self_.phase != Phase::yielding)) break;
        enter(next);
        send_beacon();
        announce = false;
    }
    if (announce) send_beacon();
    wish_ = wish();
    if (by_network() && wish_ != wished) send_wish(wish_, options_.lease);
    if (const bool now = is_protected(); std::exchange(was_protected_, now) != now)
        line_.node->indications.alarms.raise({SCPXAC_NOT_IN_STEP, Severity::major, now});
}

void Standby::send_wish(Wish wish, Ticks lease) {
    line_.outbox.post_if_room({options_.links, SCPX_MSG_WISH, lease, raw(wish)}, {});
}

std::uint8_t Standby::switch_to(Role role, bool forced) {
    const bool to_primary = role == Role::primary;
    if (to_primary ? self_.serves() || self_.waits() : !self_.serves()) return 0;
    forced = forced && to_primary;
    const Beacon* other = partner();
    if (other == nullptr && !forced) return SCPXRR_OFFLINE;
    if ((!is_protected() && !forced) || self_.phase == Phase::yielding) return SCPXRR_NOT_IN_STEP;
    if (by_network() && !(to_primary ? self_.able : other->able)) return SCPXRR_NO_LINK;
    const bool can_ask = other != nullptr && line_.silence() < step_limit / 3;
    enter(!to_primary ? Phase::offering : can_ask || !forced ? Phase::asking : claim());
    review(true);
    return 0;
}

void Standby::describe(MutableBytes area) const {
    const bool switching = self_.phase != Phase::backup && self_.phase != Phase::primary;
    role::flags.set(area, role::flags.in(area) | (is_protected() ? SCPXRF_IN_STEP : 0U) |
                              (switching ? SCPXRF_SWITCHING : 0U));
    role::epoch.set(area, self_.epoch);
    role::behind.set(area, feed.changes());
}

} // namespace sccp::dsi
