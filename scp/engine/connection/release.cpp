// Ending a connection (T1.112.4 3.2, 3.3 and 3.10.4).
#include "scp/engine/connection/connections.hpp"

namespace sccp {

using wire::MessageType;
using wire::RefusalCause;
using wire::ReleaseCause;

void Connections::end_section(Section& section, const Disconnection& ending,
                              std::uint8_t priority) {
    sections_.detach(section);
    if (section.is_up()) return begin_release(section, ending, priority);
    if (section.state == State::outgoing) {
        // Nothing can be sent until the far end has given its reference (T1.112.4 3.1.4.2).
        section.state = State::cancelled;
        section.cause = raw(ending.release);
        return transfer_.empty_buffers(section);
    }
    if (section.state != State::incoming) return;

    wire::Message message{.cause = raw(ending.refusal), .data = ending.data};
    if (ending.responding != nullptr) message.called = *ending.responding;
    if (!sender_.send(section, message, MessageType::cref, priority)) {
        context_.routing_failed({Reason::too_long}, message);
        sender_.send(section, MessageType::cref, message.cause);
    }
    close(section);
}

void Connections::pass_disconnection(Section& section, const Disconnection& ending, Source source) {
    const bool refusal =
        source == Source::refusal || (source == Source::this_node && !section.is_up());
    ConnectionIndication indication{refusal ? Kind::refused : Kind::released, ending.data,
                                    ending.responding};
    indication.cause = refusal ? raw(ending.refusal) : raw(ending.release);
    indication.from_this_node = source == Source::this_node;

    transfer_.indicate_held(section);
    users_.indicate(section, indication);
    sections_.detach(section);
    if (!section.coupled()) return;
    Section& other = sections_.coupled_with(section);
    other.coupled_index = section.coupled_index = Section::uncoupled;
    users_.indicate(other, indication);
    end_section(other, ending);
}

/// A permanent connection is only ever reset.
void Connections::abandon(Section& section, const Disconnection& ending) {
    if (section.permanent) {
        if (section.class3()) transfer_.reset(section, wire::ResetCause::procedure_error);
        return;
    }
    pass_disconnection(section, ending, Source::this_node);
    end_section(section, ending);
}

// T1.112.4 3.3.3.1: starting a release
void Connections::begin_release(Section& section, const Disconnection& ending,
                                std::uint8_t priority) {
    transfer_.empty_buffers(section);
    wire::Message message;
    message.cause = section.cause = raw(ending.release);
    message.data = ending.data;
    if (!sender_.send(section, message, MessageType::rlsd, priority)) {
        // In class 2 the data can go ahead of the release. In class 3 it might have to wait.
        if (section.is_up() && !section.class3() && sender_.reaches(section.pc))
            transfer_.send_data(section, ending.data, false, priority);
        else
            context_.routing_failed({Reason::too_long}, message);
        sender_.send(section, MessageType::rlsd, section.cause);
    }
    section.state = State::releasing;
    sections_.note_change(section);
    section.stop_protocol_timers();
    timers_.await_answer(section, context_.timeouts().t_rel);
}

void Connections::close(Section& section) {
    transfer_.empty_buffers(section);
    sections_.close(section);
}

RequestResult Connections::disconnect(Section& section, const ConnectionRequest& request) {
    if (section.permanent) return RequestResult::wrong_state;
    const Disconnection ending{request.release_cause, request.refusal_cause, request.data,
                               request.called ? &*request.called : nullptr};
    sections_.detach(section);
    pass_disconnection(section, ending, Source::this_node);
    end_section(section, ending, request.priority);
    return RequestResult::accepted;
}

// T1.112.4 3.2.2 and 3.2.3: receiving CREF
void Connections::receive_cref(const ReceivedMessage& received) {
    const wire::Message& message = received.message;
    pass_disconnection(received.section,
                       {ReleaseCause::unqualified, RefusalCause{message.cause}, message.data,
                        message.called ? &*message.called : nullptr},
                       Source::refusal);
    close(received.section);
}

// T1.112.4 3.3.4.1 and 3.3.5: receiving RLSD
void Connections::receive_rlsd(const ReceivedMessage& received) {
    Section& section = received.section;
    if (section.permanent)
        return context_.sink().report(ConnectionIncident::silent_peer, section.id);
    sections_.learn_remote(section, received.from, received.message.source);
    sender_.send(section, MessageType::rlc);
    pass_disconnection(
        section,
        {ReleaseCause{received.message.cause}, RefusalCause::unqualified, received.message.data},
        Source::release);
    close(section);
}

// T1.112.4 3.3.3.2: completing a release
void Connections::complete_release(const ReceivedMessage& received) {
    close(received.section);
}

void Connections::repeat_rlsd(const ReceivedMessage& received) {
    if (settings_.release_on_error)
        sender_.send(received.section, MessageType::rlsd, received.section.cause);
}

// T1.112.4 3.10.4: receiving ERR
void Connections::receive_err(const ReceivedMessage& received) {
    Section& section = received.section;
    if (section.permanent)
        return context_.sink().report(ConnectionIncident::silent_peer, section.id);
    const Disconnection ending{ReleaseCause::inconsistent_data};
    pass_disconnection(section, ending, Source::this_node);
    if (wire::ErrorCause{received.message.cause} == wire::ErrorCause::class_mismatch &&
        section.knows_remote())
        return begin_release(section, ending);
    close(section);
}

} // namespace sccp
