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
    Point* point = resources_.point(pc);
    if (point == nullptr || !point->allowed) return;
    notifier_.begin_event();
    const bool reports_abatement = context_.settings().mtp_reports_abatement;
    if (context_.restricts(pc)) {
        if (level == 0 && reports_abatement) return;
        context_.tell_partner(
            {Broadcast::Kind::congested, pc, Ssn::unknown, std::max<std::uint8_t>(level, 1)});
        return restrict_further(*point, Reporter::this_instance);
    }
    // An MTP with no congestion levels reports congestion as level 0, and never reports its end.
    if (level == 0 && !reports_abatement) level = std::max<std::uint8_t>(point->congestion, 1);
    set_mtp_level(*point, level, Reporter::this_instance);
}

void CongestionControl::handle_partner_report(Point& point, std::uint8_t level, Reporter reporter) {
    if (!context_.restricts(point.settings.pc))
        set_mtp_level(point, level, reporter);
    else if (level != 0)
        restrict_further(point, reporter);
}

/// Q.714 5.2.7: an SSC restricts all traffic to its signalling point, whichever subsystem it names.
/// A node with no congestion control has only DSI's levels: for the subsystem or, if the SSN is 1,
/// for the signalling point.
void CongestionControl::receive_ssc(const wire::Scmg& message) {
    const std::uint8_t level = std::min(message.congestion, highest_ssc_level);
    Point* point = resources_.point(message.pc);
    if (point == nullptr || !point->allowed) return;
    if (context_.restricts(message.pc)) {
        if (level != 0 && level >= point->restriction.by_sccp) set_sccp_level(*point, level);
    } else if (message.ssn == Ssn::management && level != 0 &&
               in_three_levels(level) >= point->congestion) {
        set_level(*point, in_three_levels(level), Reporter::this_instance);
    }
    RemoteSubsystem* subsystem = point->subsystem(message.ssn);
    if (subsystem != nullptr && message.ssn != Ssn::management)
        set_level(*subsystem, in_three_levels(level), Reporter::this_instance);
}

Outcome CongestionControl::set_local_level(Ssn ssn, std::uint8_t level, Reporter reporter) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (level > highest_congestion) return Outcome::invalid;
    if (level > subsystem->congestion) ++congestion_spells_;
    set_level(*subsystem, level, reporter);
    return Outcome::done;
}

void CongestionControl::set_level(Subsystem& subsystem, std::uint8_t level, Reporter reporter) {
    subsystem.abatement.stop();
    if (level != 0)
        t_s_.start(subsystem.abatement, subsystem, context_.now(),
                   context_.duration_for(reporter, context_.timeouts().t_s));
    const PointCode pc = subsystem.name.pc.value_or(context_.settings().pc);
    const Ssn ssn = *subsystem.name.ssn;
    const std::uint8_t before = std::exchange(subsystem.congestion, level);
    if ((before | level) != 0)
        context_.tell_partner({Broadcast::Kind::congested, pc, ssn, level}, reporter);
    if (before != level)
        notifier_.broadcast(subsystem, {Kind::subsystem_congested, ssn, pc, 0, level}, reporter);
}

void CongestionControl::set_mtp_level(Point& point, std::uint8_t level, Reporter reporter) {
    level = std::min(level, highest_congestion);
    point.mtp_congestion = context_.settings().mtp_reports_abatement ? level : 0;
    set_level(point, level, reporter);
}

void CongestionControl::set_level(Point& point, std::uint8_t level, Reporter reporter) {
    point.abatement.stop();
    if (level > point.mtp_congestion)
        t_x_.start(point.abatement, point, context_.now(),
                   context_.duration_for(reporter, context_.timeouts().t_x));
    const PointCode pc = point.settings.pc;
    const std::uint8_t before = std::exchange(point.congestion, level);
    if ((before | level) != 0)
        context_.tell_partner({Broadcast::Kind::congested, pc, Ssn::unknown, level}, reporter);
    if (before == level) return;
    notifier_.broadcast(point, {Kind::congested, Ssn::unknown, pc, 0, level}, reporter);
    if (before == 0 || level == 0)
        listener_.point_changed(pc, level == 0 ? Condition::network_recovered
                                               : Condition::network_congestion);
}

/// Users get no indication of this, since they are told that the DPC is inaccessible.
void CongestionControl::clear_at_pause(Point& point) {
    point.congestion = point.mtp_congestion = 0;
    point.abatement.stop();
    lift(point.restriction);
}

void CongestionControl::clear_at_resume(Point& point, Reporter reporter) {
    set_mtp_level(point, 0, reporter);
    const std::uint8_t before = point.restriction.level();
    lift(point.restriction);
    if (point.allowed) announce_restriction(point, before, reporter);
}

/// Reports that come within T(attack) of one another count as one.
void CongestionControl::restrict_further(Point& point, Reporter reporter) {
    Restriction& restriction = point.restriction;
    if (context_.now() < restriction.attack_ends) return;
    restriction.attack_ends = context_.now() + context_.timeouts().t_attack;
    t_decay_.start(restriction.decay, point, context_.now(), context_.timeouts().t_decay);
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp < context_.options().restriction_levels &&
        ++restriction.by_mtp_sublevel >= context_.options().restriction_sublevels) {
        restriction.by_mtp_sublevel = 0;
        ++restriction.by_mtp;
    }
    announce_restriction(point, before, reporter);
}

void CongestionControl::decay(Point& point) {
    Restriction& restriction = point.restriction;
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp_sublevel != 0) {
        --restriction.by_mtp_sublevel;
    } else if (restriction.by_mtp != 0) {
        --restriction.by_mtp;
        restriction.by_mtp_sublevel = context_.options().restriction_sublevels - 1;
    }
    if (restriction.by_mtp + restriction.by_mtp_sublevel != 0)
        t_decay_.start(restriction.decay, point, context_.now(), context_.timeouts().t_decay);
    announce_restriction(point, before);
}

void CongestionControl::set_sccp_level(Point& point, std::uint8_t level) {
    Restriction& restriction = point.restriction;
    const std::uint8_t before = restriction.level();
    restriction.by_sccp = level;
    if (level != 0)
        t_con_.start(restriction.sccp_abatement, point, context_.now(), context_.timeouts().t_con);
    announce_restriction(point, before);
}

/// A DSI user hears of a restriction as congestion, in its three levels.
void CongestionControl::announce_restriction(Point& point, std::uint8_t before, Reporter reporter) {
    const std::uint8_t level = point.restriction.level();
    if (level == before) return;
    const PointCode pc = point.settings.pc;
    if (const std::uint8_t coarse = in_three_levels(level); coarse != in_three_levels(before))
        notifier_.broadcast(point, {Kind::congested, Ssn::unknown, pc, 0, coarse}, reporter);
    notifier_.broadcast(point, {Kind::restricted, Ssn::unknown, pc, 0, level}, reporter);
    if (before == 0 || level == 0)
        listener_.point_changed(pc, level == 0 ? Condition::network_recovered
                                               : Condition::network_congestion);
}

/// An SSC answers the sender's first message, and then every eighth. Twice the local level holds
/// back at the sender just what the local level would refuse here, since the default importance is
/// 4 and the default priority is 2.
void CongestionControl::send_ssc(PointCode sender, wire::Scmg ssc, std::uint8_t level) {
    constexpr unsigned messages_for_each_ssc = 8;
    Point* point = context_.restricts(sender) ? resources_.route_to(sender) : nullptr;
    if (point == nullptr) return;
    Restriction& restriction = point->restriction;
    if (std::exchange(restriction.warned_in, congestion_spells_) != congestion_spells_)
        restriction.since_warning = 0;
    ssc.congestion = static_cast<std::uint8_t>(2 * level);
    if (restriction.since_warning++ % messages_for_each_ssc == 0) sender_.send(sender, ssc);
}

void CongestionControl::tick() {
    const Tick now = context_.now();
    const auto one_less = [](std::uint8_t level) { return static_cast<std::uint8_t>(level - 1); };
    const auto abate = [&](auto& resource) {
        set_level(resource, one_less(resource.congestion), Reporter::this_instance);
    };
    t_x_.expire(now, [&](Resource& point) { abate(static_cast<Point&>(point)); });
    t_s_.expire(now, [&](Resource& subsystem) { abate(static_cast<Subsystem&>(subsystem)); });
    t_decay_.expire(now, [&](Point& point) { decay(point); });
    t_con_.expire(
        now, [&](Point& point) { set_sccp_level(point, one_less(point.restriction.by_sccp)); });
}

} // namespace sccp
