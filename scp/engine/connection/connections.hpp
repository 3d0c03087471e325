// SCCP connection-oriented control (SCOC): classes 2 and 3, at an end or at a relay (T1.112.4 3).
//
// state_table.cpp says which action each event has in each state. This class has the actions that
// establish and release a connection, and DataTransfer has the rest.
#pragma once

#include "scp/engine/connection/data_transfer.hpp"
#include "scp/engine/connection/guarded_references.hpp"
#include "scp/engine/management/management.hpp"
#include "scp/engine/routing/router.hpp"

namespace sccp {

class Connections final : ConnectionReleaser {
public:
    /// Whether a backup has been sent all of the primary's connections.
    enum class Copy : std::uint8_t { incomplete, complete };

    Connections(Context& context, Resources& resources, Router& router, MtpSender& mtp,
                Management& management);

    RequestResult request(const ConnectionRequest& request);
    void receive(wire::Message& message, const wire::Label& label);
    void tick();
    void send_owed() { users_.send_owed(); }
    [[nodiscard]] std::size_t owed() const { return users_.owed(); }

    // administration.cpp
    /// Forgets every temporary connection, tells nobody, and waits out the guard time
    /// (T1.112.4 3.8).
    void restart();
    Outcome add_permanent(const PermanentConnection& connection);
    Outcome remove_permanent(ConnectionId id);
    /// Keeps new connections from using the references and ids that are in the journal.
    void inherit();
    /// Tells the users and the far ends that the inherited connections have ended. A backup waits
    /// until its copy is complete, since the primary may have kept the connections.
    void release_inherited(Copy copy = Copy::incomplete);
    void reset_permanent();
    void user_left(Ssn ssn, bool knows);
    void sp_changed(PointCode pc, InformReason condition);

    // standby.cpp
    /// `stand_by` is called before the node becomes a backup, and `take_over` after it ceases to be
    /// one.
    void stand_by();
    void take_over();
    /// For a backup: copies a section from the primary. False if no section here could be like
    /// that.
    bool adopt(const SectionImage& image);
    /// A section that is not adopted between these two calls has ended at the primary.
    void mark_all_stale();
    void close_stale();

    SectionTable& sections() { return sections_; }
    [[nodiscard]] ConnectionUsage usage() const {
        return {sections_.user_count(), sections_.relayed_count(), transfer_.buffers_in_use()};
    }

private:
    using Kind = ConnectionIndication::Kind;

    /// Who has asked this node for a connection, and for what.
    struct Caller {
        PointCode pc;
        LocalReference reference;
        QualityOfService quality;
        Alias alias = Alias::none; ///< which of our point codes was called
    };

    /// Whether a connection is ended by this node, by a received CREF or by a received RLSD.
    enum class Source : std::uint8_t { this_node, refusal, release };

    // state_table.cpp
    template <auto Method, typename Result, typename... Arguments>
    static Result call(Connections& self, Arguments... arguments);
    void dispatch(wire::Message& message, const wire::Label& label);
    void answer_unmatched(const wire::Message& message, const wire::Label& label,
                          wire::ErrorCause cause);
    void answer_mismatch(Section& section, const wire::Message& message, const wire::Label& label,
                         wire::ErrorCause cause);
    RequestResult dispatch(const ConnectionRequest& request);
    OnMessage discard, unexpected;
    OnRequest ignore, refuse_request;

    // connections.cpp
    void deliver_looped();
    void answer_timer_expired(Section& section);
    void t_iar_expired(Section& section);
    OnRequest user_is_active;

    // establishment.cpp
    RequestResult start(const ConnectionRequest& request);
    Section* open_outgoing(const ConnectionRequest& request, std::uint8_t sls);
    void connect(const ConnectionRequest& request);
    PointCode origin_of(const wire::Message& request, PointCode opc);
    void receive_cr(wire::Message& message, const wire::Label& label);
    void offer(const LocalSubsystem& user, wire::Message& message, const Caller& caller);
    void offer(Section& section, wire::Message& message, const Caller& caller);
    void relay(wire::Message& message, const wire::Label& label, const Route& route,
               const Caller& caller);
    void begin_incoming(Section& section, const Caller& caller);
    void begin_outgoing(Section& section, QualityOfService quality, std::uint8_t sls);
    std::optional<Reason> send_cr(Section& section, wire::Message message, const Route& route,
                                  NetworkId from, std::uint8_t priority);
    void confirm(Section& section, const Address* responding, Bytes data, std::uint8_t priority);
    void establish(Section& section);
    void refuse_caller(const Caller& caller, wire::RefusalCause cause);
    void refuse_user(const ConnectionRequest& request, wire::RefusalCause cause);
    [[nodiscard]] std::uint8_t credit_for(QualityOfService quality) const;
    static QualityOfService quality_of(const Section& section);
    std::pair<ModuleId, Ssn> owner_of(const ConnectionRequest& request);
    OnMessage receive_cc, receive_late_cc;
    OnRequest connect_response;

    // administration.cpp
    [[nodiscard]] bool may_have_lost_data(const Section& section) const;

    // standby.cpp
    void reconcile_after_takeover(Section& section);

    // embedded.cpp
    void embedded_connect(const ConnectionRequest& request);
    void embedded_incoming(const ConnectionRequest& request, bool id_is_usable);
    void reply(const Section& known_to_user, const Section& outgoing);

    // release.cpp
    /// Ends the section in whatever way its state calls for, and tells nobody on this side.
    void end_section(Section& section, const Disconnection& ending,
                     std::uint8_t priority = default_priority);
    /// Tells the user or the coupled section that this one has ended.
    void pass_disconnection(Section& section, const Disconnection& ending, Source source);
    [[gnu::noinline]] void abandon(Section& section, const Disconnection& ending) override;
    void begin_release(Section& section, const Disconnection& ending,
                       std::uint8_t priority = default_priority);
    void close(Section& section);
    OnMessage receive_cref, receive_rlsd, complete_release, receive_err, repeat_rlsd;
    OnRequest disconnect;

    Context& context_;
    const ConnectionSettings& settings_;
    Resources& resources_;
    Router& router_;
    MtpSender& mtp_;
    Management& management_;
    SectionTable sections_;
    SectionTimers timers_;
    ConnectionSender sender_;
    ConnectionUsers users_;
    DataTransfer transfer_;
    GuardedReferences guarded_;
    bool has_inherited_ = false;
    Tick guard_ends_ = 0; ///< 0 when there is no guard
};

} // namespace sccp
