// Data, flow control, expedited data and the inactivity test (T1.112.4 3.4 to 3.6).
#include "scp/engine/connection/data_transfer.hpp"

namespace sccp {
namespace {

using wire::MessageType;
using wire::ResetCause;

/// The number in the last DT2, which an IT repeats; 0 before the first.
std::uint8_t last_before(std::uint8_t next, bool any) {
    return any ? Window::distance(1, next) : 0;
}

/// Whether one more segment of an NSDU may pass. Later segments get more room than the first, and
/// are discarded if an earlier one was. So a permanent class 2 connection, which can be neither
/// released nor reset, loses whole NSDUs and never delivers a false one.
bool admit_part(NsduState& nsdu, bool more, auto has_room) {
    const bool admitted = nsdu != NsduState::discarded &&
                          has_room(nsdu == NsduState::incomplete ? OutputClass::control
                                                                 : OutputClass::connection_data);
    nsdu = !more ? NsduState::complete : admitted ? NsduState::incomplete : NsduState::discarded;
    return admitted;
}

} // namespace

DataTransfer::DataTransfer(Context& context, Resources& resources, SectionTable& sections,
                           SectionTimers& timers, ConnectionSender& sender, ConnectionUsers& users,
                           ConnectionReleaser& releaser)
    : context_(context), settings_(context.settings().connections), resources_(resources),
      sections_(sections), timers_(timers), sender_(sender), users_(users), releaser_(releaser),
      data_quota_(context.sink(), ConnectionResource::data_buffers, settings_.data),
      expedited_quota_(context.sink(), ConnectionResource::expedited_buffers, settings_.expedited),
      data_(settings_.data.limit, &data_quota_),
      class2_data_(settings_.sections() != 0 ? class2_buffers : 0),
      expedited_(settings_.expedited.limit, &expedited_quota_),
      held_(std::min(settings_.users.limit, held_buffers)) {}

void DataTransfer::empty_buffers(Section& section) {
    data_pool(section).clear(section.data);
    data_.clear(section.early);
    expedited_.clear(section.expedited);
    held_.clear(section.held);
}

void DataTransfer::send_held(Section& section) {
    if (section.held.empty()) return;
    BufferQueue waiting = std::exchange(section.held, {});
    send_data(section, held_.front(waiting).data(), false, held_.front(waiting).priority);
    held_.clear(waiting);
}

void DataTransfer::indicate_held(const Section& section) {
    if (section.is_up() && !section.held.empty())
        users_.indicate_data(section, held_.front(section.held).data(), true);
}

// T1.112.4 2.3.2 (2): the DPC is inaccessible
bool DataTransfer::check_reachable(Section& section) {
    if (sender_.reaches(section.pc)) return true;
    sections_.report_failure(section, sender_.why_unreachable(section.pc));
    const bool keep =
        section.permanent ||
        (section.is_up() && context_.connection_options(section.ssn).on_point_failure ==
                                UserOptions::OnPointFailure::keep);
    if (!keep)
        releaser_.abandon(section,
                          {wire::ReleaseCause::mtp_failure, wire::RefusalCause::inaccessible});
    return false;
}

/// Whether data can go towards the far end. A connection that is kept through a failure holds its
/// data until the DPC is accessible again. If the data is lost, both users have been told.
bool DataTransfer::admit_to_network(Section& section, bool more) {
    const bool reachable = check_reachable(section);
    if (!section.is_up()) return false;
    if (admit_part(section.sent_nsdu, more, [&](OutputClass kind) {
            return reachable ? sender_.admits(section.pc, kind)
                             : section.class3() || kind == OutputClass::control ||
                                   class2_data_.in_use() < class2_buffers / 2;
        }))
        return true;
    sections_.report_failure(
        section, {Reason::point_congested, section.pc, Ssn::unknown, 0, highest_congestion});
    interrupt(section, wire::ReleaseCause::network_congestion, ResetCause::network_congestion);
    return false;
}

/// Whether data can go to the section's own user. If the data is lost, both users have been told.
bool DataTransfer::admit_to_user(Section& section, bool more) {
    const bool away = users_.is_away(section);
    if (admit_part(section.received_nsdu, more, [&](OutputClass kind) {
            return section.coupled() || section.user_owes_reset ||
                   (!away && context_.sink().admits(section.user, kind));
        }))
        return true;
    if (section.permanent) held_.clear(section.held);
    sections_.report_failure(
        section, {away ? Reason::local_subsystem_prohibited : Reason::local_subsystem_congested,
                  context_.settings().pc, section.ssn, 0, highest_congestion});
    if (!away)
        interrupt(section, wire::ReleaseCause::end_user_congestion, ResetCause::network_congestion);
    return false;
}

/// Data may not overtake expedited data (T1.112.4 3.6.4).
bool DataTransfer::may_send(const Section& section) {
    const Window& window = section.window;
    return section.state == State::established && !window.peer_stopped_us &&
           section.expedited.empty() &&
           (!section.class3() ||
            Window::distance(window.acknowledged_by_peer, window.next_to_send) < section.credit) &&
           sender_.reaches(section.pc);
}

[[gnu::flatten]] RequestResult DataTransfer::data_request(Section& section,
                                                          const ConnectionRequest& request) {
    // T1.112.4 3.7.5: data that the user sent before it heard of a reset is discarded.
    if (section.user_owes_reset) return RequestResult::accepted;
    users_.watch(section);
    if (LocalSubsystem* user = resources_.local(section.ssn))
        user->counters.count_sent(request.data.size());
    if (admit_to_network(section, request.more))
        send_data(section, request.data, request.more, request.priority);
    return RequestResult::accepted;
}

// T1.112.4 3.5.3: segmenting an NSDU
void DataTransfer::send_data(Section& section, Bytes data, bool more, std::uint8_t priority) {
    constexpr std::size_t plain_head = wire::layout_of(MessageType::dt1).head_size() + 1;
    constexpr std::size_t numbered_head = wire::layout_of(MessageType::dt2).head_size() + 1;
    const std::size_t room = std::min<std::size_t>(
        sender_.room(section.pc) - (section.class3() ? numbered_head : plain_head), UINT8_MAX);
    while (!data.empty()) {
        const Bytes part = data.first(std::min(room, data.size()));
        data = data.subspan(part.size());
        const bool continued = more || !data.empty();
        if (section.data.empty() && may_send(section)) {
            send_part(section, part, continued, priority);
            continue;
        }
        sections_.note_change(section); // a backup must know that data waits here
        if (!data_pool(section).push(section.data, part, continued, priority))
            return interrupt(section, wire::ReleaseCause::network_congestion,
                             ResetCause::network_congestion);
    }
}

// T1.112.4 3.5.2.4.1: the numbering of DT2
void DataTransfer::send_part(Section& section, Bytes data, bool more, std::uint8_t priority) {
    note_data_in_transit(section);
    wire::Message message;
    message.data = data;
    message.more = more;
    if (!section.class3()) {
        sender_.send(section, message, MessageType::dt1, priority);
        return;
    }
    Window& window = section.window;
    if (!holds_back(section)) window.acknowledged_by_us = window.next_expected;
    message.send_sequence = std::exchange(window.next_to_send, Window::after(window.next_to_send));
    message.receive_sequence = window.acknowledged_by_us;
    window.has_sent = true;
    sender_.send(section, message, MessageType::dt2, priority);
}

void DataTransfer::send_waiting(Section& section) {
    if (!section.expedited.empty() && !section.window.awaiting_ea && sender_.reaches(section.pc)) {
        const auto& buffer = expedited_.front(section.expedited);
        send_ed(section, buffer.data(), buffer.priority);
        expedited_.pop(section.expedited);
    }
    if (!section.data.empty()) sections_.note_change(section);
    for (; !section.data.empty() && may_send(section); data_pool(section).pop(section.data)) {
        const auto& buffer = data_pool(section).front(section.data);
        send_part(section, buffer.data(), buffer.more, buffer.priority);
    }
    if (!section.coupled() || !section.class3()) return;
    Section& source = sections_.coupled_with(section);
    if (source.state != State::established) return;
    if (source.window.owes_ea && section.expedited.empty()) {
        source.window.owes_ea = false;
        sender_.send(source, MessageType::ea);
    }
    acknowledge(source, false);
}

/// A relay applies back pressure: it acknowledges nothing while the coupled section has data
/// waiting.
bool DataTransfer::holds_back(const Section& section) {
    return section.window.owes_ea || !section.early.empty() ||
           (section.coupled() && !sections_.coupled_with(section).data.empty());
}

// T1.112.4 3.5.2.4.2: sending AK
void DataTransfer::acknowledge(Section& section, bool now) {
    Window& window = section.window;
    const std::uint8_t owed = Window::distance(window.acknowledged_by_us, window.next_expected);
    if (!now &&
        (owed == 0 || holds_back(section) || (owed < section.credit && !settings_.acknowledge_all)))
        return;
    wire::Message message;
    message.receive_sequence = window.acknowledged_by_us = window.next_expected;
    message.credit = window.we_stopped_peer ? 0 : section.credit;
    sender_.send(section, message, MessageType::ak);
}

void DataTransfer::interrupt(Section& section, wire::ReleaseCause release, ResetCause reset_cause) {
    section.class3() ? reset(section, reset_cause) : releaser_.abandon(section, {release});
}

/// User data has at least one octet (DSI manual 5.2.2), so an empty DT1 or DT2 is not passed on. An
/// empty one that ends an NSDU interrupts the connection, or the next NSDU would be joined to it.
[[gnu::flatten]] void DataTransfer::receive_data(const ReceivedMessage& received) {
    Section& section = received.section;
    const wire::Message& message = received.message;
    note_data_in_transit(section);
    if (!message.data.empty()) {
        if (admit_to_user(section, message.more)) pass_data(section, message.data, message.more);
        return;
    }
    context_.routing_failed({Reason::empty_data, received.from, section.ssn}, message);
    if (message.more ||
        std::exchange(section.received_nsdu, NsduState::complete) != NsduState::incomplete)
        return;
    held_.clear(section.held);
    interrupt(section, wire::ReleaseCause::remote_procedure_error, ResetCause::procedure_error);
}

// T1.112.4 3.5.2.4.3: receiving DT2
void DataTransfer::receive_dt2(const ReceivedMessage& received) {
    Section& section = received.section;
    Window& window = section.window;
    const std::uint8_t number = received.message.send_sequence;
    if (number != window.next_expected)
        return reset(section, window.has_received ? ResetCause::wrong_send_sequence
                                                  : ResetCause::wrong_first_sequence);
    if (Window::distance(window.acknowledged_by_us, number) >= section.credit)
        return reset(section, ResetCause::out_of_window);
    if (!handle_acknowledgement(section, received.message.receive_sequence)) return;
    window.next_expected = Window::after(number);
    window.has_received = true;
    receive_data(received);
    if (section.state != State::established) return; // passing the data on has failed
    send_waiting(section);
    acknowledge(section, false);
}

void DataTransfer::receive_ak(const ReceivedMessage& received) {
    Section& section = received.section;
    if (!handle_acknowledgement(section, received.message.receive_sequence)) return;
    const bool stop = received.message.credit == 0;
    if (stop != section.window.peer_stopped_us)
        users_.inform(section, stop ? InformReason::user_congestion : InformReason::user_recovered);
    section.window.peer_stopped_us = stop;
    send_waiting(section);
}

bool DataTransfer::handle_acknowledgement(Section& section, std::uint8_t received) {
    Window& window = section.window;
    if (Window::distance(window.acknowledged_by_peer, received) >
        Window::distance(window.acknowledged_by_peer, window.next_to_send)) {
        reset(section, ResetCause::wrong_receive_sequence);
        return false;
    }
    window.acknowledged_by_peer = received;
    return true;
}

void DataTransfer::pass_data(Section& section, Bytes data, bool more) {
    if (section.coupled()) {
        Section& onward = sections_.coupled_with(section);
        if (admit_to_network(onward, more)) send_data(onward, data, more, default_priority);
        return;
    }
    if (section.user_owes_reset) { // T1.112.4 3.7.1: data during a reset
        if (!data_.push(section.early, data, more)) reset(section, ResetCause::network_congestion);
        return;
    }
    // Segments are joined for a user that asks, unless no buffer is free or the NSDU is too long.
    if (!section.held.empty() || (more && context_.connection_options(section.ssn).join))
        sections_.note_change(section);
    bool delivered = true;
    bool joined = false;
    if (!section.held.empty()) {
        auto& nsdu = held_.front(section.held);
        joined = nsdu.append(data);
        if (joined && more) return;
        delivered = users_.indicate_data(section, nsdu.data(), !joined);
        held_.pop(section.held);
    }
    if (delivered && !joined &&
        (!more || !context_.connection_options(section.ssn).join ||
         !held_.push(section.held, data)))
        delivered = users_.indicate_data(section, data, more);
    if (!delivered) interrupt(section, wire::ReleaseCause::sccp_failure, ResetCause::unqualified);
}

// T1.112.4 3.6.2: expedited data at the originating node
RequestResult DataTransfer::expedited_request(Section& section, const ConnectionRequest& request) {
    if (!section.class3() || section.no_expedited) return RequestResult::wrong_state;
    if (request.data.size() >
        std::min(wire::max_expedited_data,
                 sender_.room(section.pc) - wire::layout_of(MessageType::ed).head_size() - 1))
        return RequestResult::invalid;
    if (!section.user_owes_reset &&
        admit_to_network(section, section.sent_nsdu == NsduState::incomplete))
        send_expedited(section, request.data, request.priority);
    return RequestResult::accepted;
}

void DataTransfer::send_expedited(Section& section, Bytes data, std::uint8_t priority) {
    if (section.state == State::established && !section.window.awaiting_ea &&
        section.expedited.empty() && sender_.reaches(section.pc))
        return send_ed(section, data, priority);
    if (!expedited_.push(section.expedited, data, false, priority))
        reset(section, ResetCause::network_congestion);
}

void DataTransfer::send_ed(Section& section, Bytes data, std::uint8_t priority) {
    wire::Message message{.data = data};
    section.window.awaiting_ea = sender_.send(section, message, MessageType::ed, priority);
    timers_.await_answer(section, context_.timeouts().t_reset);
}

// T1.112.4 3.6.3, 3.6.4 and table B-5: expedited data at a relay and at the destination
void DataTransfer::receive_ed(const ReceivedMessage& received) {
    Section& section = received.section;
    if (section.window.owes_ea || section.user_owes_reset)
        return reset(section, ResetCause::procedure_error);
    if (received.message.data.empty()) {
        context_.routing_failed({Reason::empty_data, received.from, section.ssn}, received.message);
    } else if (section.coupled()) {
        Section& onward = sections_.coupled_with(section);
        send_expedited(onward, received.message.data, default_priority);
        if (section.state != State::established) return;
        section.window.owes_ea = !onward.expedited.empty();
    } else if (admit_to_user(section, section.received_nsdu == NsduState::incomplete)) {
        users_.indicate(section, {Kind::expedited, received.message.data});
    } else if (section.state != State::established) {
        return;
    }
    if (!section.window.owes_ea) sender_.send(section, MessageType::ea);
}

void DataTransfer::receive_ea(const ReceivedMessage& received) {
    received.section.window.awaiting_ea = false;
    send_waiting(received.section);
}

/// Only class 3 can tell the far end of a user's congestion.
RequestResult DataTransfer::inform_request(Section& section, const ConnectionRequest& request) {
    if (request.condition < InformReason::user_failure) return RequestResult::invalid;
    if (request.condition == InformReason::user_failure)
        releaser_.abandon(section, {wire::ReleaseCause::end_user_failure});
    if (request.condition != InformReason::user_congestion &&
        request.condition != InformReason::user_recovered)
        return RequestResult::accepted;
    const bool stop = request.condition == InformReason::user_congestion;
    if (!section.class3() || stop == section.window.we_stopped_peer) return RequestResult::accepted;
    section.window.we_stopped_peer = stop;
    if (section.state == State::established) acknowledge(section, true);
    return RequestResult::accepted;
}

// T1.112.4 3.4: inactivity control
void DataTransfer::send_it(Section& section) {
    timers_.restart_t_ias(section);
    // During a reset the sequence numbers mean nothing, and T(reset) watches the peer.
    if (section.state != State::established || !check_reachable(section)) return;
    if (!sender_.has_room(section.pc, OutputClass::control)) return timers_.start_t_ias(section, 1);
    if (!section.data.empty()) send_waiting(section);
    const Window& window = section.window;
    wire::Message message;
    message.send_sequence = last_before(window.next_to_send, window.has_sent);
    message.receive_sequence = window.acknowledged_by_us;
    message.credit = window.we_stopped_peer ? 0 : section.credit;
    sender_.send(section, message, MessageType::it);
}

// T1.112.4 3.4, table 1: checking a received IT
void DataTransfer::receive_it(const ReceivedMessage& received) {
    Section& section = received.section;
    const wire::Message& message = received.message;
    const Window& window = section.window;
    if ((message.protocol_class == 3) != section.class3())
        return releaser_.abandon(section, {wire::ReleaseCause::inconsistent_data});
    if (!section.class3()) return;
    if (message.send_sequence != last_before(window.next_expected, window.has_received))
        return reset(section, ResetCause::wrong_send_sequence);
    if (message.receive_sequence != window.acknowledged_by_peer)
        return reset(section, ResetCause::wrong_receive_sequence);
    if (message.credit != (window.peer_stopped_us ? 0 : section.credit))
        reset(section, ResetCause::procedure_error);
}

} // namespace sccp
