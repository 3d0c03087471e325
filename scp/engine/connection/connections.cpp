// The entry points of SCOC, and what each timer does when it runs out.
#include "scp/engine/connection/connections.hpp"

namespace sccp {

using wire::MessageType;
using wire::ReleaseCause;

Connections::Connections(Context& context, Resources& resources, Router& router, MtpSender& mtp,
                         Management& management)
    : context_(context), settings_(context.settings().connections), resources_(resources),
      router_(router), mtp_(mtp), management_(management), sections_(context), timers_(context),
      sender_(context, resources, mtp, sections_, timers_),
      users_(context, resources, sections_, *this),
      transfer_(context, resources, sections_, timers_, sender_, users_, *this),
      guarded_(context, sections_, sender_) {}

RequestResult Connections::request(const ConnectionRequest& request) {
    if (settings_.sections() == 0) return RequestResult::not_configured;
    if (guard_ends_ != 0) return RequestResult::restarting;
    if (context_.is_backup()) {
        if (request.kind == ConnectionRequest::Kind::connect &&
            !sections_.ids().is_in_use(request.id))
            refuse_user(request, wire::RefusalCause::sccp_failure);
        return RequestResult::standing_by;
    }
    ++context_.counters().handled;
    const RequestResult verdict = dispatch(request);
    deliver_looped();
    return verdict;
}

void Connections::receive(wire::Message& message, const wire::Label& label) {
    ++context_.counters().handled;
    // What this node sends to itself never goes by the MTP.
    if (context_.is_own(label.opc) || context_.is_backup()) return;
    if (message.type != MessageType::cr && sections_.is_foreign(message.destination) &&
        context_.hands_over(Handover::other_instance))
        return;
    if (message.type != MessageType::cr)
        dispatch(message, label);
    else if (guard_ends_ == 0)
        receive_cr(message, label);
    deliver_looped();
}

void Connections::deliver_looped() {
    if (!sender_.has_looped()) return;
    sender_.deliver_looped([&](wire::Message& message) {
        dispatch(message, {0, 0, context_.settings().pc, context_.settings().pc});
    });
}

void Connections::tick() {
    if (guard_ends_ == context_.now()) {
        guard_ends_ = 0;
        for (Section& section : sections_.all())
            if (section.permanent) establish(section);
        context_.sink().report(ConnectionIncident::restart_complete, {});
    }
    sections_.tick();
    guarded_.tick();
    if (context_.is_backup()) return;
    users_.send_owed();
    timers_.tick([&](Section& section) { t_iar_expired(section); },
                 [&](Section& section) { answer_timer_expired(section); },
                 [&](Section& section) { transfer_.send_it(section); });
    users_.tick();
    deliver_looped();
}

void Connections::answer_timer_expired(Section& section) {
    const Timeouts& timeouts = context_.timeouts();
    const Disconnection no_answer{ReleaseCause::unqualified,
                                  wire::RefusalCause::establishment_timer};
    switch (section.state) {
    case State::incoming: return abandon(section, no_answer);
    case State::outgoing: // T1.112.4 3.1.4.2: T(conn est) expires
    case State::cancelled:
        pass_disconnection(section, no_answer, Source::this_node);
        return close(section);
    case State::reset_outgoing: // T1.112.4 3.7.2.2: T(reset) expires
        if (section.window.reset_answers_peer) return transfer_.finish_reset(section);
        if (!section.permanent) return abandon(section, {ReleaseCause::reset_timer});
        context_.sink().report(ConnectionIncident::reset_failed, section.id);
        return transfer_.send_rsr(section, wire::ResetCause::unqualified);
    case State::releasing: // T1.112.4 3.3.3.2: T(rel) or T(repeat rel) expires
        if (!section.t_iar.running()) timers_.start_t_int(section);
        timers_.await_answer(section, timeouts.t_repeat_rel);
        // The first may still be waiting in the backlog.
        if (sender_.has_room(section.pc, OutputClass::priority_0))
            sender_.send(section, MessageType::rlsd, section.cause);
        return;
    case State::established: // an EA has been lost, and all that follows would wait for it
        if (!section.window.awaiting_ea) return;
        return sender_.reaches(section.pc)
                   ? transfer_.reset(section, wire::ResetCause::procedure_error)
                   : timers_.await_answer(section, timeouts.t_reset);
    case State::reset_incoming:
    case State::free: return;
    }
}

// T1.112.4 3.4, and the end of 3.3.3.2: T(iar) expires, or T(int) during a release
void Connections::t_iar_expired(Section& section) {
    if (section.state == State::releasing) return close(section);
    const Section& known =
        !section.has_user && section.coupled() ? sections_.coupled_with(section) : section;
    context_.sink().report(ConnectionIncident::silent_peer,
                           known.has_user ? known.id : ConnectionId{});
    if (!section.permanent) abandon(section, {ReleaseCause::inactivity_timer});
}

RequestResult Connections::user_is_active(Section& section, const ConnectionRequest& /*request*/) {
    users_.watch(section);
    return RequestResult::accepted;
}

} // namespace sccp
