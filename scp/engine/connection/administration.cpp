// Events that affect many connections at once, and permanent connections. These functions may visit
// every section, but none of them is part of carrying a message.
#include "scp/engine/connection/connections.hpp"

namespace sccp {

void Connections::restart() {
    if (context_.is_backup()) return;
    for (Section& section : sections_.all()) {
        if (section.permanent) {
            transfer_.reinitialise(section);
            section.state = State::established;
            section.user_owes_reset = false;
            section.stop_protocol_timers();
            sections_.note_change(section);
        } else if (section.state != State::free) {
            close(section);
        }
    }
    guard_ends_ = context_.now() + context_.timeouts().t_guard;
}

Outcome Connections::add_permanent(const PermanentConnection& connection) {
    const LocalSubsystem* user = resources_.local(connection.ssn);
    if ((!connection.is_copy &&
         (user == nullptr || resources_.route_to(connection.pc) == nullptr)) ||
        !sections_.ids().is_outgoing(connection.id) || connection.remote >= reserved_reference ||
        (connection.quality.flow_control && credit_for(connection.quality) == 0))
        return Outcome::invalid;
    sections_.ids().drop_inherited(connection.id);
    if (sections_.ids().is_in_use(connection.id)) return Outcome::duplicate;
    if (sections_.user_count() == settings_.users.limit) return Outcome::full;
    Section* section = sections_.open_at(connection.local);
    if (section == nullptr) return Outcome::invalid;

    sections_.attach(*section, connection.id, user != nullptr ? user->settings.user : ModuleId{},
                     connection.ssn);
    begin_incoming(*section, {connection.pc, connection.remote, connection.quality});
    section->permanent = true;
    section->state = State::established;
    if (guard_ends_ == 0) establish(*section);
    return Outcome::done;
}

Outcome Connections::remove_permanent(ConnectionId id) {
    Section* section = sections_.find(id);
    if (section == nullptr || !section->permanent) return Outcome::missing;
    close(*section);
    return Outcome::done;
}

void Connections::inherit() {
    has_inherited_ = true;
    guarded_.inherit();
    sections_.ids().inherit();
}

void Connections::release_inherited(Copy copy) {
    if (context_.is_backup() && copy != Copy::complete) return;
    if (std::exchange(has_inherited_, false)) guarded_.release();
    guarded_.send_owed_rlsd();
    sections_.ids().disconnect_inherited();
}

/// T1.112.4 3.8.2.1 (3). Data may have died with the task, and the numbering has started again.
void Connections::reset_permanent() {
    for (Section& section : sections_.all())
        if (section.permanent && section.class3() && !context_.is_backup())
            transfer_.reset(section, wire::ResetCause::network_operational);
    deliver_looped();
}

/// A user that has asked to leave service gets no N-DISCONNECT for the connections that it knew of.
/// It does for one that it has not answered, since that N-CONNECT may still be in its queue.
void Connections::user_left(Ssn ssn, bool knows) {
    if (sections_.count_of(ssn) == 0 || context_.is_backup()) return;
    const Disconnection ending{wire::ReleaseCause::subsystem_failure,
                               wire::RefusalCause::subsystem_failure};
    for (Section& section : sections_.all()) {
        if (!section.has_user || section.ssn != ssn) continue;
        if (section.permanent) {
            if (section.user_owes_reset) transfer_.answer_reset(section);
            continue;
        }
        if (knows && section.state != State::incoming) sections_.detach(section);
        abandon(section, ending);
    }
    deliver_looped();
}

/// For a section whose far end has just become inaccessible. Class 2 has no sequence numbers, so if
/// the connection went on, a gap would pass unseen and the parts of two NSDUs could be joined. A
/// standby pair, and a user that keeps its connections, have chosen to accept that.
bool Connections::may_have_lost_data(const Section& section) const {
    return section.is_up() && !section.class3() && !section.permanent &&
           section.data_in_transit_until > context_.now() && context_.role() == Role::standalone &&
           context_.connection_options(section.ssn).on_point_failure !=
               UserOptions::OnPointFailure::keep;
}

void Connections::sp_changed(PointCode pc, InformReason condition) {
    if (context_.is_backup()) return;
    if (condition == InformReason::network_recovered) guarded_.send_owed_rlsd();
    const bool failed = condition == InformReason::network_failure;
    const auto drops = [&](const UserOptions& options) {
        return failed && options.on_point_failure == UserOptions::OnPointFailure::drop;
    };
    const SignallingPoint* changed = resources_.signalling_point(pc);
    const auto needs_sections = [&](const UserOptions& user) { return user.inform || drops(user); };
    if (!(failed && changed != nullptr && changed->has_had_connections) &&
        transfer_.buffers_in_use() == 0 &&
        std::ranges::none_of(context_.connection_options(), needs_sections))
        return;

    for (Section& section : sections_.all()) {
        if (!section.knows_pc || section.pc == context_.settings().pc ||
            resources_.route_to(section.pc) != changed)
            continue;
        if (drops(context_.connection_options(section.ssn)) && !section.permanent) {
            pass_disconnection(section,
                               {wire::ReleaseCause::mtp_failure, wire::RefusalCause::inaccessible},
                               Source::this_node);
            close(section);
        } else if (failed && may_have_lost_data(section)) {
            abandon(section, {wire::ReleaseCause::mtp_failure});
        } else {
            users_.inform(section, condition);
            if (section.state == State::established) transfer_.send_waiting(section);
        }
    }
    deliver_looped();
}

} // namespace sccp
