// The data transfer phase of classes 2 and 3 (T1.112.4 3.4 to 3.7), and the buffers in which data
// waits. transfer.cpp has data, flow control, expedited data and the inactivity test, and reset.cpp
// the reset procedure.
#pragma once

#include "scp/engine/connection/buffer_pool.hpp"
#include "scp/engine/connection/connection_sender.hpp"
#include "scp/engine/connection/connection_users.hpp"

namespace sccp {

/// A received message, with the section that it matches.
struct ReceivedMessage {
    Section& section;
    wire::Message& message;
    PointCode from;
};
// The two kinds of action in the state tables
using OnMessage = void(const ReceivedMessage&);
using OnRequest = RequestResult(Section&, const ConnectionRequest&);

class DataTransfer {
public:
    DataTransfer(Context& context, Resources& resources, SectionTable& sections,
                 SectionTimers& timers, ConnectionSender& sender, ConnectionUsers& users,
                 ConnectionReleaser& releaser);

    OnMessage receive_data, receive_dt2, receive_ak, receive_ed, receive_ea, receive_it,
        receive_rsr, receive_rsc, reset_on_error;
    OnRequest data_request, expedited_request, inform_request, reset_request, reset_response;

    /// False if the far end is inaccessible. The connection is then released, unless it is to be
    /// kept.
    bool check_reachable(Section& section);
    /// Segments an NSDU or a part of one, and sends or buffers each segment.
    void send_data(Section& section, Bytes data, bool more, std::uint8_t priority);
    /// Sends what is in the section's buffers, as far as the window allows.
    void send_waiting(Section& section);
    void send_it(Section& section);
    /// Keeps user data that does not fit in a CR, for `send_held` after the CC. False if there is
    /// no buffer.
    bool hold(Section& section, Bytes data, std::uint8_t priority) {
        return held_.push(section.held, data, false, priority);
    }
    void send_held(Section& section);
    /// At the end of a connection, gives the user the start of an NSDU that was being joined.
    void indicate_held(const Section& section);
    void empty_buffers(Section& section);
    [[nodiscard]] std::size_t buffers_in_use() const {
        return data_.in_use() + class2_data_.in_use() + expedited_.in_use() + held_.in_use();
    }

    /// A reset that this node decides on. Both ends are told.
    [[gnu::noinline]] void reset(Section& section, wire::ResetCause cause);
    void reinitialise(Section& section);
    void send_rsr(Section& section, wire::ResetCause cause);
    void answer_reset(Section& section);
    void finish_reset(Section& section);

private:
    using Kind = ConnectionIndication::Kind;

    static constexpr std::size_t held_buffers = 1024;
    static constexpr std::size_t class2_buffers = 16384;

    /// Where the section's data waits: for the window in class 3, and for the far end to be
    /// accessible in either class.
    BufferPool<UINT8_MAX>& data_pool(const Section& section) {
        return section.class3() ? data_ : class2_data_;
    }
    bool admit_to_network(Section& section, bool more);
    bool admit_to_user(Section& section, bool more);
    bool may_send(const Section& section);
    void send_part(Section& section, Bytes data, bool more, std::uint8_t priority);
    void send_expedited(Section& section, Bytes data, std::uint8_t priority);
    void send_ed(Section& section, Bytes data, std::uint8_t priority);
    /// A link may lose data for as long as its failure goes unnoticed, which m3ua limits to 30 s.
    void note_data_in_transit(Section& section) const {
        constexpr Tick max_transit = 600;
        section.data_in_transit_until = static_cast<std::uint32_t>(context_.now() + max_transit);
    }
    /// For data that has been lost, so that both users know: a class 3 connection is reset, and a
    /// class 2 one is released.
    [[gnu::cold, gnu::noinline]] void interrupt(Section& section, wire::ReleaseCause release,
                                                wire::ResetCause reset_cause);
    void pass_data(Section& section, Bytes data, bool more);
    bool handle_acknowledgement(Section& section, std::uint8_t received);
    void acknowledge(Section& section, bool now);
    [[nodiscard]] bool holds_back(const Section& section);
    void reset_section(Section& section, wire::ResetCause cause);
    void pass_reset(Section& section, wire::ResetCause cause, bool from_this_node);

    Context& context_;
    const ConnectionSettings& settings_;
    Resources& resources_;
    SectionTable& sections_;
    SectionTimers& timers_;
    ConnectionSender& sender_;
    ConnectionUsers& users_;
    ConnectionReleaser& releaser_;
    QuotaCounter data_quota_;
    QuotaCounter expedited_quota_;
    BufferPool<UINT8_MAX> data_; ///< of class 3
    BufferPool<UINT8_MAX> class2_data_;
    BufferPool<wire::max_expedited_data> expedited_;
    BufferPool<max_user_data> held_;
};

} // namespace sccp
