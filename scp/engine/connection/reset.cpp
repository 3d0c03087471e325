// Starting the numbering of a class 3 connection afresh (T1.112.4 3.7).
#include "scp/engine/connection/data_transfer.hpp"

namespace sccp {

using wire::MessageType;
using wire::ResetCause;

void DataTransfer::reinitialise(Section& section) {
    empty_buffers(section);
    section.window = {};
    section.received_nsdu = section.sent_nsdu = NsduState::complete;
}

// T1.112.4 3.7.2.1: starting a reset
void DataTransfer::send_rsr(Section& section, ResetCause cause) {
    reinitialise(section);
    section.window.reset_answers_peer = section.state == State::reset_incoming;
    section.state = State::reset_outgoing;
    timers_.await_answer(section, context_.timeouts().t_reset);
    sender_.send(section, MessageType::rsr, raw(cause));
}

/// Sends no second RSR while one is unanswered, as the peer would start another reset.
void DataTransfer::reset_section(Section& section, ResetCause cause) {
    if (section.state == State::reset_outgoing)
        reinitialise(section);
    else
        send_rsr(section, cause);
}

void DataTransfer::reset(Section& section, ResetCause cause) {
    reset_section(section, cause);
    pass_reset(section, cause, true);
}

/// To the user, or to the coupled section.
void DataTransfer::pass_reset(Section& section, ResetCause cause, bool from_this_node) {
    if (section.coupled()) return reset_section(sections_.coupled_with(section), cause);
    if (section.user_owes_reset) return;
    section.user_owes_reset = true;
    users_.indicate(section,
                    {.kind = Kind::reset, .cause = raw(cause), .from_this_node = from_this_node});
    if (users_.is_away(section)) answer_reset(section);
}

void DataTransfer::answer_reset(Section& section) {
    section.user_owes_reset = false;
    if (section.state == State::reset_incoming) sender_.send(section, MessageType::rsc);
    if (section.state != State::reset_outgoing || section.window.reset_answers_peer)
        finish_reset(section);
}

/// The reset is complete in the network. A user that has answered gets N-RESET confirm.
void DataTransfer::finish_reset(Section& section) {
    section.state = State::established;
    section.answer_timer.stop();
    if (!section.user_owes_reset && !section.relayed)
        users_.indicate(section, {Kind::reset_confirm});
    while (!section.user_owes_reset && !section.early.empty()) {
        const auto buffer = data_.front(section.early);
        data_.pop(section.early);
        pass_data(section, buffer.data(), buffer.more);
    }
    if (section.state != State::established) return; // passing the data on has failed
    acknowledge(section, section.window.we_stopped_peer);
    send_waiting(section);
}

// T1.112.4 3.7.3.1 and 3.7.4: receiving RSR
void DataTransfer::receive_rsr(const ReceivedMessage& received) {
    Section& section = received.section;
    reinitialise(section);
    if (section.coupled())
        sender_.send(section, MessageType::rsc);
    else
        section.state = State::reset_incoming;
    pass_reset(section, ResetCause{received.message.cause}, false);
}

// T1.112.4 3.7.2.2: completing a reset
void DataTransfer::receive_rsc(const ReceivedMessage& received) {
    finish_reset(received.section);
}

void DataTransfer::reset_on_error(const ReceivedMessage& received) {
    reset(received.section, ResetCause::procedure_error);
}

RequestResult DataTransfer::reset_request(Section& section, const ConnectionRequest& request) {
    if (!section.class3()) return RequestResult::wrong_state;
    if (section.user_owes_reset)
        return reset_response(section, request); // the request has crossed our indication
    if (section.state != State::established) return RequestResult::wrong_state;
    // Only a user that never reads the confirmations can fill its backlog with them.
    if (!context_.sink().admits(section.user, OutputClass::control))
        return RequestResult::wrong_state;
    if (check_reachable(section)) send_rsr(section, request.reset_cause);
    return RequestResult::accepted;
}

RequestResult DataTransfer::reset_response(Section& section, const ConnectionRequest& /*request*/) {
    if (!section.user_owes_reset) return RequestResult::wrong_state;
    answer_reset(section);
    return RequestResult::accepted;
}

} // namespace sccp
