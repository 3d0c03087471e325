#include "scp/engine/connection/connection_users.hpp"

namespace sccp {

bool ConnectionUsers::indicate(const Section& section, ConnectionIndication& indication) {
    if (!section.has_user || is_away(section)) return true;
    indication.id = section.id;
    indication.network = network_of(section.pc);
    if (indication.ends_connection()) {
        sections_.ids().indicate_disconnect(section.user, indication);
        return true;
    }
    const OutputResult result = context_.sink().deliver(section.user, indication);
    return result == OutputResult::sent || note_unsent(section, indication.kind, result);
}

bool ConnectionUsers::note_unsent(const Section& section, Kind kind, OutputResult result) {
    if (result == OutputResult::backlogged && kind == Kind::connect)
        sections_.ids().set_journalled(section.id, false); // the user has yet to get the N-CONNECT
    const auto reason = failure_reason(result);
    if (reason) sections_.report_failure(section, {*reason, context_.settings().pc, section.ssn});
    return !reason;
}

bool ConnectionUsers::is_away(const Section& section) {
    if (!section.permanent) return false;
    const LocalSubsystem* user = resources_.local(section.ssn);
    return user == nullptr || !user->allowed;
}

/// The failure of a signalling point concerns all of its connections at once, so N-INFORM has the
/// lowest priority in a backlog.
void ConnectionUsers::inform(Section& section, InformReason condition) {
    if (!context_.connection_options(section.ssn).inform || !section.is_up() || section.relayed)
        return;
    InformReason& owed = section.owed_informs[condition < InformReason::user_failure ? 0 : 1];
    if (context_.sink().has_room(section.user, OutputClass::priority_0)) {
        owed = {};
        indicate(section, {.kind = Kind::inform, .cause = raw(condition)});
        return;
    }
    owed = condition;
    if (!section.listed_for_inform) owed_informs_.push_back(&section);
    section.listed_for_inform = true;
}

void ConnectionUsers::send_owed() {
    for (Section* section : std::exchange(owed_informs_, {})) {
        section->listed_for_inform = false;
        for (const InformReason condition : std::exchange(section->owed_informs, {}))
            if (condition != InformReason{}) inform(*section, condition);
    }
}

bool ConnectionUsers::indicate_data(const Section& section, Bytes data, bool more) {
    if (LocalSubsystem* user = resources_.local(section.ssn))
        user->counters.count_received(data.size());
    return indicate(section, {.kind = Kind::data, .data = data, .more = more});
}

void ConnectionUsers::watch(Section& section) {
    section.user_was_asked = false;
    const Ticks limit = context_.connection_options(section.ssn).inactivity;
    if (limit == 0 || !section.has_user || section.relayed || section.permanent)
        return section.user_timer.stop();
    user_timers_.start(section.user_timer, section, limit);
}

void ConnectionUsers::user_silent(Section& section) {
    const UserOptions& options = context_.connection_options(section.ssn);
    if (options.inactivity == 0) return;
    if (section.user_was_asked)
        return releaser_.abandon(section, {wire::ReleaseCause::end_user_failure});
    if (!context_.sink().has_room(section.user, OutputClass::priority_0)) return watch(section);
    section.user_was_asked = true;
    user_timers_.start(section.user_timer, section, options.inactivity_answer);
    indicate(section, {Kind::inactive});
}

void ConnectionUsers::tick() {
    user_timers_.expire([&](Section& section) { user_silent(section); });
}

} // namespace sccp
