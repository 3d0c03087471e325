#include "scp/engine/management/congestion_control.hpp"

#include <utility>

namespace sccp {
namespace {

constexpr std::uint8_t highest_ssc_level = 8;

/// ITU's eight levels, spread over DSI's three.
std::uint8_t in_three_levels(std::uint8_t level) {
    return static_cast<std::uint8_t>((level * 3 + 7) / highest_ssc_level);
}

void lift(Restriction& restriction) {
    restriction.by_mtp = restriction.by_mtp_sublevel = restriction.by_sccp = 0;
    restriction.attack_ends = 0;
    restriction.decay.stop();
    restriction.sccp_abatement.stop();
}

} // namespace

void CongestionControl::handle_mtp_status(PointCode pc, std::uint8_t level) {
    SignallingPoint* sp = resources_.signalling_point(pc);
    if (sp == nullptr || !sp->allowed) return;
    notifier_.begin_event();
    const bool reports_abatement = context_.settings().mtp_reports_abatement;
    if (context_.has_congestion_control(pc)) {
        if (level == 0 && reports_abatement) return;
        notifier_.tell_partner(*sp, Broadcast::Kind::congested, std::max<std::uint8_t>(level, 1));
        return restrict_further(*sp, Reporter::this_instance);
    }
    // An MTP with no congestion levels reports congestion as level 0, and never reports its end.
    if (level == 0 && !reports_abatement) level = std::max<std::uint8_t>(sp->congestion, 1);
    set_mtp_level(*sp, level, Reporter::this_instance);
}

void CongestionControl::handle_partner_report(SignallingPoint& sp, std::uint8_t level,
                                              Reporter reporter) {
    if (!context_.has_congestion_control(sp.settings.pc))
        set_mtp_level(sp, level, reporter);
    else if (level != 0)
        restrict_further(sp, reporter);
}

/// Q.714 5.2.7: an SSC restricts all traffic to its signalling point, whichever subsystem it names.
/// A node with no congestion control has only DSI's levels: for the subsystem or, if the SSN is 1,
/// for the signalling point.
void CongestionControl::receive_ssc(const wire::Scmg& message) {
    const std::uint8_t level = std::min(message.congestion, highest_ssc_level);
    SignallingPoint* sp = resources_.signalling_point(message.pc);
    if (sp == nullptr || !sp->allowed) return;
    if (context_.has_congestion_control(message.pc)) {
        if (level != 0 && level >= sp->restriction.by_sccp) set_sccp_level(*sp, level);
    } else if (message.ssn == Ssn::management && level != 0 &&
               in_three_levels(level) >= sp->congestion) {
        set_level(*sp, in_three_levels(level), Reporter::this_instance);
    }
    RemoteSubsystem* subsystem = sp->subsystem(message.ssn);
    if (subsystem != nullptr && message.ssn != Ssn::management)
        set_level(*subsystem, in_three_levels(level), Reporter::this_instance);
}

Outcome CongestionControl::set_local_level(Ssn ssn, std::uint8_t level, Reporter reporter) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (level > highest_congestion) return Outcome::invalid;
    if (level > subsystem->congestion) ++congestion_episodes_;
    set_level(*subsystem, level, reporter);
    return Outcome::done;
}

void CongestionControl::set_level(Subsystem& subsystem, std::uint8_t level, Reporter reporter) {
    subsystem.abatement.stop();
    if (level != 0)
        t_s_.start(subsystem.abatement, subsystem,
                   context_.duration_for(reporter, context_.timeouts().t_s));
    const std::uint8_t before = std::exchange(subsystem.congestion, level);
    if ((before | level) != 0)
        notifier_.tell_partner(subsystem, Broadcast::Kind::congested, level, reporter);
    if (before != level) notifier_.broadcast(subsystem, Kind::subsystem_congested, level, reporter);
}

void CongestionControl::set_mtp_level(SignallingPoint& sp, std::uint8_t level, Reporter reporter) {
    level = std::min(level, highest_congestion);
    sp.mtp_congestion = context_.settings().mtp_reports_abatement ? level : 0;
    set_level(sp, level, reporter);
}

void CongestionControl::set_level(SignallingPoint& sp, std::uint8_t level, Reporter reporter) {
    sp.abatement.stop();
    if (level > sp.mtp_congestion)
        t_x_.start(sp.abatement, sp, context_.duration_for(reporter, context_.timeouts().t_x));
    const std::uint8_t before = std::exchange(sp.congestion, level);
    if ((before | level) != 0)
        notifier_.tell_partner(sp, Broadcast::Kind::congested, level, reporter);
    if (before == level) return;
    notifier_.broadcast(sp, Kind::congested, level, reporter);
    tell_connections(sp, before, level);
}

void CongestionControl::tell_connections(const SignallingPoint& sp, unsigned before, unsigned now) {
    if (before == 0) listener_.sp_changed(sp.settings.pc, InformReason::network_congestion);
    if (now == 0) listener_.sp_changed(sp.settings.pc, InformReason::network_recovered);
}

/// Users get no indication of this, since they are told that the DPC is inaccessible.
void CongestionControl::clear_at_pause(SignallingPoint& sp) {
    sp.congestion = sp.mtp_congestion = 0;
    sp.abatement.stop();
    lift(sp.restriction);
}

void CongestionControl::clear_at_resume(SignallingPoint& sp, Reporter reporter) {
    set_mtp_level(sp, 0, reporter);
    const std::uint8_t before = sp.restriction.level();
    lift(sp.restriction);
    if (sp.allowed) announce_restriction(sp, before, reporter);
}

/// Reports that come within T(attack) of one another count as one.
void CongestionControl::restrict_further(SignallingPoint& sp, Reporter reporter) {
    Restriction& restriction = sp.restriction;
    if (context_.now() < restriction.attack_ends) return;
    restriction.attack_ends = context_.now() + context_.timeouts().t_attack;
    t_decay_.start(restriction.decay, sp, context_.timeouts().t_decay);
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp < context_.options().restriction_levels &&
        ++restriction.by_mtp_sublevel >= context_.options().restriction_sublevels) {
        restriction.by_mtp_sublevel = 0;
        ++restriction.by_mtp;
    }
    announce_restriction(sp, before, reporter);
}

void CongestionControl::decay(SignallingPoint& sp) {
    Restriction& restriction = sp.restriction;
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp_sublevel != 0) {
        --restriction.by_mtp_sublevel;
    } else if (restriction.by_mtp != 0) {
        --restriction.by_mtp;
        restriction.by_mtp_sublevel = context_.options().restriction_sublevels - 1;
    }
    if (restriction.by_mtp + restriction.by_mtp_sublevel != 0)
        t_decay_.start(restriction.decay, sp, context_.timeouts().t_decay);
    announce_restriction(sp, before);
}

void CongestionControl::set_sccp_level(SignallingPoint& sp, std::uint8_t level) {
    Restriction& restriction = sp.restriction;
    const std::uint8_t before = restriction.level();
    restriction.by_sccp = level;
    if (level != 0) t_con_.start(restriction.sccp_abatement, sp, context_.timeouts().t_con);
    announce_restriction(sp, before);
}

/// A DSI user hears of a restriction as congestion, in its three levels.
void CongestionControl::announce_restriction(SignallingPoint& sp, std::uint8_t before,
                                             Reporter reporter) {
    const std::uint8_t level = sp.restriction.level();
    if (level == before) return;
    if (const std::uint8_t coarse = in_three_levels(level); coarse != in_three_levels(before))
        notifier_.broadcast(sp, Kind::congested, coarse, reporter);
    notifier_.broadcast(sp, Kind::restricted, level, reporter);
    tell_connections(sp, before, level);
}

/// An SSC answers the sender's first message, and then every eighth. Twice the local level holds
/// back at the sender just what the local level would refuse here, since the default importance is
/// 4 and the default priority is 2.
void CongestionControl::send_ssc(PointCode sender, wire::Scmg ssc, std::uint8_t level) {
    constexpr unsigned messages_for_each_ssc = 8;
    SignallingPoint* sp =
        context_.has_congestion_control(sender) ? resources_.route_to(sender) : nullptr;
    if (sp == nullptr) return;
    Restriction& restriction = sp->restriction;
    if (std::exchange(restriction.warned_in, congestion_episodes_) != congestion_episodes_)
        restriction.since_warning = 0;
    ssc.congestion = static_cast<std::uint8_t>(2 * level);
    if (restriction.since_warning++ % messages_for_each_ssc == 0) sender_.send(sender, ssc);
}

void CongestionControl::tick() {
    const auto one_less = [](std::uint8_t level) { return static_cast<std::uint8_t>(level - 1); };
    const auto abate = [&](auto& resource) {
        set_level(resource, one_less(resource.congestion), Reporter::this_instance);
    };
    t_x_.expire([&](Resource& sp) { abate(static_cast<SignallingPoint&>(sp)); });
    t_s_.expire([&](Resource& subsystem) { abate(static_cast<Subsystem&>(subsystem)); });
    t_decay_.expire([&](SignallingPoint& sp) { decay(sp); });
    t_con_.expire(
        [&](SignallingPoint& sp) { set_sccp_level(sp, one_less(sp.restriction.by_sccp)); });
}

} // namespace sccp
