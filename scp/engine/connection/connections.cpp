// The ways in and out, and the timers.
#include "scp/engine/connection/connections.hpp"

namespace sccp {

using wire::MessageType;
using wire::ReleaseCause;

namespace {

Admission admission_of(const Section& section, MessageType type) {
    using enum MessageType;
    if (type == rlc || (type == rlsd && section.state != State::releasing)) return Admission::owed;
    return type == dt1 || type == dt2 || type == ed || type == cc || type == cref
               ? Admission::granted
               : Admission::if_room;
}

} // namespace

Connections::Connections(Context& context, Resources& resources, Router& router, Network& network,
                         Management& management)
    : context_(context), settings_(context.settings.connections), resources_(resources),
      router_(router), network_(network), management_(management),
      sender_(context, resources, network), sections_(context),
      guarded_(context, sections_, sender_),
      data_gauge_(context.sink, ConnectionResource::data_buffers, settings_.data),
      expedited_gauge_(context.sink, ConnectionResource::expedited_buffers, settings_.expedited),
      data_(settings_.data.limit, &data_gauge_),
      class2_data_(settings_.sections() != 0 ? class2_buffers : 0),
      expedited_(settings_.expedited.limit, &expedited_gauge_),
      held_(std::min(settings_.users.limit, held_buffers)) {}

Verdict Connections::request(const ConnectionRequest& request) {
    if (settings_.sections() == 0) return Verdict::not_configured;
    if (guard_ends_ != 0) return Verdict::restarting;
    if (context_.stands_by()) {
        if (request.kind == ConnectionRequest::Kind::connect &&
            !sections_.ids().is_in_use(request.id))
            refuse_user(request, wire::RefusalCause::sccp_failure);
        return Verdict::standing_by;
    }
    ++context_.statistics.handled;
    const Verdict verdict = dispatch(request);
    settle();
    return verdict;
}

void Connections::receive(wire::Message& message, const wire::Label& label) {
    ++context_.statistics.handled;
    // What this node sends to itself never goes by the MTP.
    if (context_.is_own(label.opc) || context_.stands_by()) return;
    if (context_.partner != nullptr && message.type != MessageType::cr &&
        sections_.is_foreign(message.destination) &&
        context_.partner->hands_over(Handover::other_instance))
        return;
    if (message.type != MessageType::cr)
        dispatch(message, label);
    else if (guard_ends_ == 0)
        receive_request(message, label);
    settle();
}

void Connections::settle() {
    if (!sender_.has_looped()) return;
    sender_.deliver_looped([&](wire::Message& message) {
        dispatch(message, {0, 0, context_.settings.pc, context_.settings.pc});
    });
}

bool Connections::tell(const Section& section, ConnectionIndication& indication) {
    if (!section.has_user || user_is_away(section)) return true;
    indication.id = section.id;
    indication.network = network_of(section.pc);
    if (indication.ends_connection()) {
        sections_.ids().indicate_disconnect(section.user, indication);
        return true;
    }
    const OutputResult result = context_.sink.deliver(section.user, indication);
    return result == OutputResult::sent || note_unsent(section, indication.kind, result);
}

bool Connections::note_unsent(const Section& section, Kind kind, OutputResult result) {
    if (result == OutputResult::backlogged && kind == Kind::connect)
        sections_.ids().set_journalled(section.id, false); // the user does not know of it yet
    const auto reason = failure_reason(result);
    if (reason) report_failure(section, {*reason, context_.settings.pc, section.ssn});
    return !reason;
}

bool Connections::user_is_away(const Section& section) {
    if (!section.permanent) return false;
    const LocalSubsystem* user = resources_.local(section.ssn);
    return user == nullptr || !user->allowed;
}

/// A point's failure concerns all of its connections at once, so these give way to traffic.
void Connections::inform(Section& section, Condition condition) {
    if (!options_of(section.ssn).inform || !section.is_up() || section.relayed) return;
    Condition& owed = section.owed_informs[condition < Condition::user_failure ? 0 : 1];
    if (context_.sink.has_room(section.user, OutputClass::priority_0)) {
        owed = {};
        tell(section, {.kind = Kind::inform, .cause = raw(condition)});
        return;
    }
    owed = condition;
    if (!section.listed_for_inform) owed_informs_.push_back(&section);
    section.listed_for_inform = true;
}

void Connections::send_owed() {
    for (Section* section : std::exchange(owed_informs_, {})) {
        section->listed_for_inform = false;
        for (const Condition condition : std::exchange(section->owed_informs, {}))
            if (condition != Condition{}) inform(*section, condition);
    }
}

[[gnu::flatten]] bool Connections::send(Section& section, wire::Message& message, MessageType type,
                                        std::uint8_t priority) {
    message.type = type;
    if (exceeds_data_limit(section, message)) return false;
    message.destination = section.remote;
    message.source = section.local;
    message.protocol_class = section.class3() ? 3 : 2;
    if (section.is_up()) restart_t_ias(section);
    note_numbering(section);
    const MtpParameters mtp_parameters{section.sls, priority, section.pc, section.alias,
                                       admission_of(section, type)};
    // A responding address may have come from another network.
    if (message.called && message.called->pc &&
        network_of(*message.called->pc) != network_of(section.pc))
        message.called->pc.reset();
    if (message.called && section.relayed && context_.networks.size() > 1)
        return sender_.send_converted(message, mtp_parameters);
    return sender_.send(message, mtp_parameters);
}

void Connections::send(Section& section, MessageType type, std::uint8_t cause) {
    wire::Message message;
    message.cause = cause;
    send(section, message, type);
}

// T1.112.4 2.3.2 (2): the DPC is inaccessible
bool Connections::check_reachable(Section& section) {
    if (sender_.reaches(section.pc)) return true;
    report_failure(section, {resources_.route_to(section.pc) == nullptr ? Reason::unknown_point
                                                                        : Reason::point_prohibited,
                             section.pc});
    const bool keep =
        section.permanent || (section.is_up() && options_of(section.ssn).on_point_failure ==
                                                     UserOptions::OnPointFailure::keep);
    if (!keep) abandon(section, {ReleaseCause::mtp_failure, wire::RefusalCause::inaccessible});
    return false;
}

void Connections::report_unreachable(PointCode pc, const wire::Message& unsent) {
    context_.routing_failed(
        {resources_.route_to(pc) == nullptr ? Reason::unknown_point : Reason::point_prohibited, pc},
        unsent);
}

void Connections::report_failure(const Section& section, const Failure& failure) {
    const MessageType type = !section.is_up()   ? MessageType::cc
                             : section.class3() ? MessageType::dt2
                                                : MessageType::dt1;
    context_.routing_failed(failure,
                            {.type = type, .destination = section.remote, .source = section.local});
}

void Connections::tick() {
    const Tick now = context_.now;
    if (guard_ends_ == now) {
        guard_ends_ = 0;
        for (Section& section : sections_.all())
            if (section.permanent) establish(section);
        context_.sink.report(ConnectionIncident::restart_complete, {});
    }
    sections_.tick();
    guarded_.tick();
    if (context_.stands_by()) return;
    send_owed();
    t_iar_list_.expire(now, [&](Section& section) { t_iar_expired(section); });
    answer_timers_.expire(now, [&](Section& section) { answer_overdue(section); });
    t_ias_list_.expire(
        now, [&](Section& section) { send_inactivity_test(section); }, max_inactivity_tests_a_tick);
    user_timers_.expire(now, [&](Section& section) { user_silent(section); });
    settle();
}

void Connections::answer_overdue(Section& section) {
    const Timeouts& timeouts = context_.timeouts;
    const Ending no_answer{ReleaseCause::unqualified, wire::RefusalCause::establishment_timer};
    switch (section.state) {
    case State::incoming: return abandon(section, no_answer);
    case State::outgoing: // T1.112.4 3.1.4.2: T(conn est) expires
    case State::cancelled:
        pass_ending(section, no_answer, Source::this_node);
        return close(section);
    case State::reset_outgoing: // T1.112.4 3.7.2.2: T(reset) expires
        if (section.window.reset_answers_peer) return finish_reset(section);
        if (!section.permanent) return abandon(section, {ReleaseCause::reset_timer});
        context_.sink.report(ConnectionIncident::reset_failed, section.id);
        return send_reset(section, wire::ResetCause::unqualified);
    case State::releasing: // T1.112.4 3.3.3.2: T(rel) or T(repeat rel) expires
        if (!section.t_iar.running())
            t_iar_list_.start(section.t_iar, section, context_.now, timeouts.t_int);
        await_answer(section, timeouts.t_repeat_rel);
        // The first may still be waiting in the backlog.
        if (sender_.has_room(section.pc, OutputClass::priority_0))
            send(section, MessageType::rlsd, section.cause);
        return;
    case State::established: // an EA has been lost, and all that follows would wait for it
        if (!section.window.awaiting_ea) return;
        return sender_.reaches(section.pc) ? reset(section, wire::ResetCause::procedure_error)
                                           : await_answer(section, timeouts.t_reset);
    case State::reset_incoming:
    case State::free: return;
    }
}

// T1.112.4 3.4, and the end of 3.3.3.2: T(iar) expires, or T(int) during a release
void Connections::t_iar_expired(Section& section) {
    if (section.state == State::releasing) return close(section);
    const Section& known =
        !section.has_user && section.coupled() ? sections_.partner_of(section) : section;
    context_.sink.report(ConnectionIncident::silent_peer,
                         known.has_user ? known.id : ConnectionId{});
    if (!section.permanent) abandon(section, {ReleaseCause::inactivity_timer});
}

void Connections::watch_user(Section& section) {
    section.user_was_asked = false;
    const Ticks limit = options_of(section.ssn).inactivity;
    if (limit == 0 || !section.has_user || section.relayed || section.permanent)
        return section.user_timer.stop();
    user_timers_.start(section.user_timer, section, context_.now, limit);
}

void Connections::user_silent(Section& section) {
    const UserOptions& options = options_of(section.ssn);
    if (options.inactivity == 0) return;
    if (section.user_was_asked) return abandon(section, {ReleaseCause::end_user_failure});
    if (!context_.sink.has_room(section.user, OutputClass::priority_0)) return watch_user(section);
    section.user_was_asked = true;
    user_timers_.start(section.user_timer, section, context_.now, options.inactivity_answer);
    tell(section, {Kind::inactive});
}

Verdict Connections::user_is_active(Section& section, const ConnectionRequest& /*request*/) {
    watch_user(section);
    return Verdict::taken;
}

} // namespace sccp
