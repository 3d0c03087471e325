// SCCP connection-oriented control (SCOC): classes 2 and 3, at an end or at a relay (T1.112.4 3).
//
// state_table.cpp says which action each event has in each state. The actions are in the files
// named below.
#pragma once

#include "scp/engine/connection/buffer_pool.hpp"
#include "scp/engine/connection/guarded_references.hpp"
#include "scp/engine/management/management.hpp"
#include "scp/engine/routing/router.hpp"
#include "scp/wire/layouts.hpp"

namespace sccp {

class Connections final : public StatusListener {
public:
    Connections(Context& context, Resources& resources, Router& router, Network& network,
                Management& management);

    Verdict request(const ConnectionRequest& request);
    void receive(wire::Message& message, const wire::Label& label);
    void tick();
    /// Sends the N-INFORM indications that were waiting for room in a backlog.
    void send_owed();
    [[nodiscard]] std::size_t owed() const { return owed_informs_.size(); }

    // administration.cpp
    /// Forgets every temporary connection, tells nobody, and waits out the guard time
    /// (T1.112.4 3.8).
    void restart();
    /// The primary's own may have outlived its subsystem or its point, and so may a copy.
    Outcome add_permanent(const PermanentConnection& connection, bool is_copy = false);
    Outcome remove_permanent(ConnectionId id);
    UserOptions& options_of(Ssn ssn) { return options_[raw(ssn)]; }
    /// Keeps the references and ids that the journal has from new connections.
    void inherit();
    /// Tells the users and the far ends of those connections that they have ended. It does nothing
    /// at a backup whose copy is not complete, since the primary may have kept them.
    void release_inherited(bool copy_is_complete = false);
    void reset_permanent();
    void user_left(Ssn ssn, bool knows) override;
    void point_changed(PointCode pc, Condition condition) override;

    // standby.cpp
    /// Before the node becomes a backup, and after it has ceased to be one.
    void stand_by();
    void take_over();
    /// False if it cannot be a section of this node.
    bool adopt(const SectionImage& image);
    /// Those that are not adopted again between these two have ended.
    void mark_all_stale();
    void close_stale();

    SectionTable& sections() { return sections_; }
    [[nodiscard]] std::size_t buffers_in_use() const {
        return data_.in_use() + class2_data_.in_use() + expedited_.in_use() + held_.in_use();
    }

private:
    using Kind = ConnectionIndication::Kind;

    /// A message for a section that it matches.
    struct Arrival {
        Section& section;
        wire::Message& message;
        PointCode from;
    };
    using OnMessage = void(const Arrival&);
    using OnRequest = Verdict(Section&, const ConnectionRequest&);

    /// Who has asked this node for a connection, and for what.
    struct Caller {
        PointCode pc;
        LocalReference reference;
        Quality quality;
        Alias alias = Alias::none; ///< the point code that it has called
    };

    /// Whether an ending came in a message or was decided here, and which of its causes is meant.
    enum class Source : std::uint8_t { this_node, refusal, release };

    static constexpr std::size_t held_buffers = 1024;
    static constexpr std::size_t class2_buffers = 16384;
    static constexpr std::size_t max_inactivity_tests_a_tick = 1000;

    // state_table.cpp
    void dispatch(wire::Message& message, const wire::Label& label);
    void answer_stray(const wire::Message& message, const wire::Label& label,
                      wire::ErrorCause cause);
    void answer_mismatch(Section& section, const wire::Message& message, const wire::Label& label,
                         wire::ErrorCause cause);
    void answer(const wire::Message& message, const wire::Label& label, wire::MessageType type,
                std::uint8_t cause = 0);
    Verdict dispatch(const ConnectionRequest& request);
    OnMessage discard, unexpected;
    OnRequest ignore, refuse_request;

    // connections.cpp
    void settle();
    /// A backup must hear of each step of class 3, and of none of class 2's data.
    void note_numbering(Section& section) {
        if (!section.class3()) return;
        sections_.touch(section);
        if (section.coupled()) sections_.touch(sections_.partner_of(section));
    }
    /// A relay passes on whatever data came in CR, CC, CREF or RLSD. An end node keeps to Q.713.
    static bool exceeds_data_limit(const Section& section, const wire::Message& message) {
        return message.data.size() > wire::max_connect_data && !section.relayed &&
               message.type <= wire::MessageType::rlsd;
    }
    /// False, after a report, if the user can never be sent it.
    bool tell(const Section& section, ConnectionIndication& indication);
    bool tell(const Section& section, ConnectionIndication&& indication) {
        return tell(section, indication);
    }
    /// Only a permanent connection outlasts its user's service.
    bool user_is_away(const Section& section);
    void inform(Section& section, Condition condition);
    [[gnu::noinline]] bool send(Section& section, wire::Message& message, wire::MessageType type,
                                std::uint8_t priority = default_priority);
    void send(Section& section, wire::MessageType type, std::uint8_t cause = 0);
    /// Where the section's data waits: for the window in class 3, and for the far end to be
    /// accessible in either class.
    BufferPool<UINT8_MAX>& data_pool(const Section& section) {
        return section.class3() ? data_ : class2_data_;
    }
    /// Releases a connection whose far end cannot be reached, unless it is to be kept.
    bool check_reachable(Section& section);
    void report_unreachable(PointCode pc, const wire::Message& unsent);
    /// For a failure of the section's own data or answer.
    /// False if the indication will never be sent.
    [[gnu::cold, gnu::noinline]] bool
    note_unsent(const Section& section, ConnectionIndication::Kind kind, OutputResult result);
    [[gnu::cold, gnu::noinline]] void report_failure(const Section& section,
                                                     const Failure& failure);
    void await_answer(Section& section, Ticks duration) {
        answer_timers_.start(section.answer_timer, section, context_.now, duration);
    }
    void restart_t_iar(Section& section) {
        t_iar_list_.start(section.t_iar, section, context_.now, context_.timeouts.t_iar);
    }
    void restart_t_ias(Section& section) {
        t_ias_list_.start(section.t_ias, section, context_.now, context_.timeouts.t_ias);
    }
    void watch_user(Section& section);
    void answer_overdue(Section& section);
    void t_iar_expired(Section& section);
    void user_silent(Section& section);
    OnRequest user_is_active;

    // establishment.cpp
    Verdict start(const ConnectionRequest& request);
    Section* open_outgoing(const ConnectionRequest& request, std::uint8_t sls);
    void connect(const ConnectionRequest& request);
    PointCode origin_of(const wire::Message& request, PointCode opc);
    void receive_request(wire::Message& message, const wire::Label& label);
    void offer(const LocalSubsystem& user, wire::Message& message, const Caller& caller);
    void offer(Section& section, wire::Message& message, const Caller& caller);
    void relay(wire::Message& message, const wire::Label& label, const Route& route,
               const Caller& caller);
    void begin_incoming(Section& section, const Caller& caller);
    void begin_outgoing(Section& section, Quality quality, std::uint8_t sls);
    std::optional<Reason> send_request(Section& section, wire::Message message, const Route& route,
                                       NetworkId from, std::uint8_t priority);
    void confirm(Section& section, const Address* responding, Bytes data, std::uint8_t priority);
    void establish(Section& section);
    void refuse_caller(const Caller& caller, wire::RefusalCause cause);
    void refuse_user(const ConnectionRequest& request, wire::RefusalCause cause);
    [[nodiscard]] std::uint8_t credit_for(Quality quality) const;
    static Quality quality_of(const Section& section);
    std::pair<ModuleId, Ssn> owner_of(const ConnectionRequest& request);
    OnMessage confirmed, confirmed_too_late;
    OnRequest accept;

    // standby.cpp
    void reconcile_after_takeover(Section& section);

    // embedded.cpp
    void embedded_connect(const ConnectionRequest& request);
    void embedded_incoming(const ConnectionRequest& request, bool id_is_usable);
    void reply(const Section& known_to_user, const Section& outgoing);

    // release.cpp
    /// Ends the section in whatever way its state calls for, and tells nobody on this side.
    void end_section(Section& section, const Ending& ending,
                     std::uint8_t priority = default_priority);
    /// Tells the user or the coupled section that this one has ended.
    void pass_ending(Section& section, const Ending& ending, Source source);
    /// Both of those.
    [[gnu::noinline]] void abandon(Section& section, const Ending& ending);
    void begin_release(Section& section, const Ending& ending,
                       std::uint8_t priority = default_priority);
    void empty_buffers(Section& section);
    void close(Section& section);
    OnMessage refused, released, closed, error_received, release_again;
    OnRequest disconnect;

    // transfer.cpp
    bool takes_data(Section& section, bool more);
    bool user_takes_data(Section& section, bool more);
    bool may_send(const Section& section);
    void send_data(Section& section, Bytes data, bool more, std::uint8_t priority);
    void send_part(Section& section, Bytes data, bool more, std::uint8_t priority);
    void send_expedited(Section& section, Bytes data, std::uint8_t priority);
    void transmit_expedited(Section& section, Bytes data, std::uint8_t priority);
    void send_waiting(Section& section);
    /// A link may lose data for as long as its failure goes unnoticed, which m3ua limits to 30 s.
    void note_data_in_transit(Section& section) const {
        constexpr Tick max_transit = 600;
        section.data_in_transit_until = static_cast<std::uint32_t>(context_.now + max_transit);
    }
    [[nodiscard]] bool may_have_lost_data(const Section& section) const;
    /// For data that has been lost, so that both users know: a class 3 connection is reset, and a
    /// class 2 one is released.
    [[gnu::cold, gnu::noinline]] void interrupt(Section& section, wire::ReleaseCause release,
                                                wire::ResetCause reset_cause);
    void pass_data(Section& section, Bytes data, bool more);
    bool indicate_data(const Section& section, Bytes data, bool more);
    bool handle_acknowledgement(Section& section, std::uint8_t received);
    void acknowledge(Section& section, bool now);
    void send_inactivity_test(Section& section);
    [[nodiscard]] bool holds_back(const Section& section);
    OnMessage receive_data, numbered_data, acknowledged, expedited_data, expedited_acknowledged,
        inactivity_test;
    OnRequest data_request, expedited_request, inform_request;

    // reset.cpp
    void reinitialise(Section& section);
    void send_reset(Section& section, wire::ResetCause cause);
    void reset_section(Section& section, wire::ResetCause cause);
    /// A reset that this node decides on.
    [[gnu::noinline]] void reset(Section& section, wire::ResetCause cause);
    void pass_reset(Section& section, wire::ResetCause cause, bool from_this_node);
    void answer_reset(Section& section);
    void finish_reset(Section& section);
    OnMessage reset_received, reset_confirmed, reset_on_error;
    OnRequest reset_request, reset_response;

    Context& context_;
    const ConnectionSettings& settings_;
    Resources& resources_;
    Router& router_;
    Network& network_;
    Management& management_;
    ConnectionSender sender_;
    SectionTable sections_;
    GuardedReferences guarded_;
    QuotaCounter data_gauge_;
    QuotaCounter expedited_gauge_;
    BufferPool<UINT8_MAX> data_;
    BufferPool<UINT8_MAX> class2_data_;
    BufferPool<32> expedited_;
    BufferPool<max_user_data> held_;
    std::array<UserOptions, 256> options_{};
    TimerList<Section> answer_timers_;
    TimerList<Section> t_iar_list_;
    TimerList<Section> t_ias_list_;
    TimerList<Section> user_timers_;
    std::vector<Section*> owed_informs_;
    bool has_inherited_ = false;
    Tick guard_ends_ = 0; ///< 0 when there is no guard
};

} // namespace sccp
