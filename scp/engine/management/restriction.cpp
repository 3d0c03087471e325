// ITU's congestion control: how far a point's traffic is restricted (Q.714 5.2.4, 5.2.7 and 5.2.8).
#include "scp/engine/management/management.hpp"

namespace sccp {
namespace {

/// A congested node warns a sender of its first message, and then of every so many.
constexpr unsigned messages_a_warning = 8;

} // namespace

/// Reports that come within the attack time of one another count as one.
void Management::restrict_further(Point& point) {
    Restriction& restriction = point.restriction;
    if (context_.now < restriction.attack_ends) return;
    restriction.attack_ends = context_.now + context_.timeouts.t_attack;
    decays_.start(restriction.decay, point, context_.now, context_.timeouts.t_decay);
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp < context_.options.restriction_levels &&
        ++restriction.by_mtp_sublevel >= context_.options.restriction_sublevels) {
        restriction.by_mtp_sublevel = 0;
        ++restriction.by_mtp;
    }
    tell_of_restriction(point, before);
}

void Management::decay(Point& point) {
    Restriction& restriction = point.restriction;
    const std::uint8_t before = restriction.level();
    if (restriction.by_mtp_sublevel != 0) {
        --restriction.by_mtp_sublevel;
    } else if (restriction.by_mtp != 0) {
        --restriction.by_mtp;
        restriction.by_mtp_sublevel = context_.options.restriction_sublevels - 1;
    }
    if (restriction.by_mtp + restriction.by_mtp_sublevel != 0)
        decays_.start(restriction.decay, point, context_.now, context_.timeouts.t_decay);
    tell_of_restriction(point, before);
}

void Management::change_sccp_congestion(Point& point, std::uint8_t level) {
    Restriction& restriction = point.restriction;
    const std::uint8_t before = restriction.level();
    restriction.by_sccp = level;
    if (level != 0)
        sccp_abatements_.start(restriction.sccp_abatement, point, context_.now,
                               context_.timeouts.t_con);
    tell_of_restriction(point, before);
}

void Management::lift_restriction(Point& point) {
    Restriction& restriction = point.restriction;
    const std::uint8_t before = restriction.level();
    restriction.by_mtp = restriction.by_mtp_sublevel = restriction.by_sccp = 0;
    restriction.attack_ends = 0;
    restriction.decay.stop();
    restriction.sccp_abatement.stop();
    if (point.allowed) tell_of_restriction(point, before);
}

/// A DSI user hears of it as congestion, in its three levels.
void Management::tell_of_restriction(Point& point, std::uint8_t before) {
    const std::uint8_t level = point.restriction.level();
    if (level == before) return;
    const PointCode pc = point.settings.pc;
    if (in_three_levels(level) != in_three_levels(before))
        tell_users(point, {Kind::congested, Ssn::unknown, pc, 0, in_three_levels(level)});
    tell_users(point, {Kind::restricted, Ssn::unknown, pc, 0, level});
    if (before == 0 || level == 0)
        listener_->point_changed(pc, level == 0 ? Condition::network_recovered
                                                : Condition::network_congestion);
}

/// Twice our level holds back at the sender just what our level would refuse here: the usual
/// importance is 4, and the usual priority 2.
void Management::warn_sender(const LocalSubsystem& subsystem, std::uint8_t level,
                             const wire::Label& label) {
    Point* sender = context_.restricts(label.opc) ? resources_.route_to(label.opc) : nullptr;
    if (sender == nullptr) return;
    Restriction& restriction = sender->restriction;
    if (std::exchange(restriction.warned_in, congestion_spells_) != congestion_spells_)
        restriction.since_warning = 0;
    if (restriction.since_warning++ % messages_a_warning != 0) return;
    wire::Scmg warning = about(subsystem, wire::ScmgType::ssc, own_for(label));
    warning.congestion = static_cast<std::uint8_t>(2 * level);
    send(label.opc, warning);
}

/// Q.714 5.2.7: an SSC restricts all traffic to its point, whichever subsystem it names. A node
/// with no congestion control has only DSI's levels, for the subsystem or, for SSN 1, the point.
void Management::receive_congestion(const wire::Scmg& message) {
    const std::uint8_t level = std::min<std::uint8_t>(message.congestion, 8);
    Point* point = resources_.point(message.pc);
    if (point == nullptr || !point->allowed) return;
    if (context_.restricts(message.pc)) {
        if (level != 0 && level >= point->restriction.by_sccp)
            change_sccp_congestion(*point, level);
    } else if (message.ssn == Ssn::management && level != 0 &&
               in_three_levels(level) >= point->congestion) {
        change_congestion(*point, in_three_levels(level));
    }
    RemoteSubsystem* subsystem = point->subsystem(message.ssn);
    if (subsystem != nullptr && message.ssn != Ssn::management)
        change_congestion(*subsystem, in_three_levels(level));
}

} // namespace sccp
