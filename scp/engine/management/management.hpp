// SCCP management (SCMG): the states of points and subsystems, and who is told of them (T1.112.4
// 5).
#pragma once

#include "scp/engine/management/notifier.hpp"
#include "scp/engine/routing/network.hpp"
#include "scp/wire/scmg.hpp"

#include <utility>

namespace sccp {

/// Hears of the changes that bear on open connections.
class StatusListener {
public:
    /// `knows` is false if the user has not asked to leave, as when its heartbeat is late.
    virtual void user_left(Ssn ssn, bool knows) = 0;
    /// It can no longer be reached, or can again, or its congestion has begun or ended.
    virtual void point_changed(PointCode pc, Condition condition) = 0;

protected:
    ~StatusListener() = default;
};

class Management {
public:
    Management(Context& context, Resources& resources, Network& network)
        : context_(context), resources_(resources), network_(network),
          notifier_(context, resources) {}
    void set_listener(StatusListener& listener) { listener_ = &listener; }

    // From local users. Each gives `missing` for a subsystem or point that is not configured.
    Outcome set_in_service(Ssn ssn, bool in_service);
    Outcome set_congestion(Ssn ssn, std::uint8_t level);
    Outcome request_withdrawal(Ssn ssn, PointCode replicate);
    Outcome grant_withdrawal(Ssn ssn, PointCode requester, Ssn withdrawn);

    /// After the settings of a local subsystem have been changed.
    void watch_heartbeat(Ssn ssn);

    // From the MTP. A point that is not configured is of no interest.
    void pause(PointCode pc);
    void resume(PointCode pc);
    void point_congested(PointCode pc, std::uint8_t level);
    void remote_sccp_unavailable(PointCode pc, SccpStatus status);
    void begin_mtp_restart(NetworkId id);
    void end_mtp_restart(NetworkId id);

    /// A unitdata message to subsystem 1.
    void receive(const wire::Message& unitdata, PointCode from);
    /// The response method, for a message that has been routed to a local subsystem: its sender
    /// hears if that is prohibited, or congested.
    void respond(const LocalSubsystem& subsystem, const std::optional<Failure>& failure,
                 const wire::Label& label) {
        if (failure && failure->reason == Reason::local_subsystem_prohibited)
            send(label.opc, about(subsystem, wire::ScmgType::ssp, own_for(label)));
        else if (failure || subsystem.congestion != 0)
            warn_sender(subsystem, failure ? failure->congestion : subsystem.congestion, label);
    }
    /// If that is wanted: to one network, or to all.
    void announce_restart(std::optional<NetworkId> network = {});

    void tick();
    /// Sends the changes of state that were waiting for room in a backlog.
    void send_owed();
    [[nodiscard]] std::size_t owed() const { return notifier_.owed() + owed_scmg_.size(); }
    /// After a restart of the task, once the configuration is loaded: puts back the states that
    /// the journal has, and tells them again to all who are concerned.
    void restore_states();
    void track_remote_sccps(bool on);
    Outcome set_options(PointCode pc, const PointOptions& options);
    // With another instance: partner.cpp
    void apply(const Broadcast& news, bool tell_users);
    /// Nothing if this instance cannot say.
    std::optional<Broadcast> state_of(PointCode pc, Ssn ssn);
    /// About each subsystem whose state is not known here at first hand.
    void ask_partner();
    void tell_role(const LocalSubsystem& subsystem);

    /// After a resource has been removed.
    void forget(const ResourceName& name);

private:
    using Kind = StatusIndication::Kind;

    /// ITU's eight levels, spread over DSI's three.
    static std::uint8_t in_three_levels(std::uint8_t level) {
        return static_cast<std::uint8_t>((level * 3 + 7) / 8);
    }
    [[nodiscard]] const SubsystemOptions& options_of(const LocalSubsystem& subsystem) const {
        return context_.options.subsystems[raw(subsystem.settings.ssn)];
    }
    PointCode own_for(const wire::Label& label) {
        return context_.is_own(label.dpc) ? label.dpc : context_.network(label.opc).pc;
    }

    // management.cpp
    void heard(Subsystem& subsystem, bool allowed, std::uint8_t multiplicity);
    void change(LocalSubsystem& subsystem, bool allowed, bool by_its_user);
    /// True if that is news.
    bool change(RemoteSubsystem& subsystem, bool allowed);
    void change_congestion(Point& point, std::uint8_t level);
    void mtp_congestion_reported(Point& point, std::uint8_t level);
    void change_congestion(Subsystem& subsystem, std::uint8_t level);
    void start_test(RemoteSubsystem& subsystem);
    void schedule_next_test(RemoteSubsystem& subsystem);
    void send_test(RemoteSubsystem& subsystem);
    void receive_status(const wire::Scmg& message, PointCode from);
    void receive_test(const wire::Scmg& message, PointCode from);
    static wire::Scmg about(const LocalSubsystem& subsystem, wire::ScmgType type, PointCode own);
    void tell_users(const Resource& resource, const StatusIndication& indication);
    void tell_points(const LocalSubsystem& subsystem, wire::ScmgType type);
    void tell_points(const RemoteSubsystem& subsystem, const wire::Scmg& message);
    void send(PointCode to, const wire::Scmg& scmg);

    // recovery.cpp
    void record(const StatusIndication& indication);
    void restore(Point& point, const StateRecord& record);
    void restore(RemoteSubsystem& subsystem, const StateRecord& record);
    void restore(LocalSubsystem& subsystem, StateRecord record);
    void tell_levels_again(const Resource& resource, const StateRecord& record);

    // partner.cpp
    void broadcast(const Broadcast& news);
    [[nodiscard]] Ticks allowing_for_partner(Ticks duration) const;
    void handle_about_point(const Broadcast& news);
    void handle_about_local(const Broadcast& news);
    void handle_about_remote(const Broadcast& news);
    void ask_partner_about(const Point& point);

    // withdrawal.cpp
    void receive_withdrawal_request(const wire::Scmg& message);
    void receive_withdrawal_grant(const wire::Scmg& message, PointCode from);
    void deny_withdrawal(LocalSubsystem& subsystem);

    // restriction.cpp
    void restrict_further(Point& point);
    void decay(Point& point);
    void change_sccp_congestion(Point& point, std::uint8_t level);
    void lift_restriction(Point& point);
    void tell_of_restriction(Point& point, std::uint8_t before);
    void warn_sender(const LocalSubsystem& subsystem, std::uint8_t level, const wire::Label& label);
    void receive_congestion(const wire::Scmg& message);

    // sccp_status.cpp
    void test_sccp(Point& point);
    void sccp_returned(Point& point, bool restarted);
    void change(Point& point, SccpStatus status);
    void receive_sccp_status(const wire::Scmg& message);
    Outcome set_sccp_in_service(bool in_service);
    void tell_of_own_sccp(std::optional<NetworkId> network);

    // traffic_mix.cpp
    void forget_translator(PointCode pc);
    [[nodiscard]] bool is_duplicated(const LocalSubsystem& subsystem) const;
    TrafficMix traffic_mix_of(const LocalSubsystem& subsystem);
    void tell_traffic_mix(LocalSubsystem& subsystem);
    void translator_changed(const Point& point);
    RoutingFlag& test_routing(LocalSubsystem& subsystem, PointCode translator, PointCode mate);
    void send_routing_test(RoutingFlag& flag);
    void receive_routing(const wire::Scmg& message, PointCode from);
    void tell_backup(const RemoteSubsystem& subsystem);
    void receive_routing_test(const wire::Scmg& message, PointCode from);

    Context& context_;
    Resources& resources_;
    Network& network_;
    Notifier notifier_;
    StatusListener* listener_ = nullptr;
    TimerList<RemoteSubsystem> tests_;
    TimerList<LocalSubsystem> heartbeats_;
    TimerList<LocalSubsystem> grants_;
    TimerList<LocalSubsystem> ignored_tests_;
    TimerList<Resource> point_abatements_;
    TimerList<Resource> subsystem_abatements_;
    TimerList<Point> decays_;
    TimerList<Point> sccp_abatements_;
    TimerList<Point> sccp_tests_;
    TimerList<RoutingFlag> routing_tests_;
    std::set<PointCode> translators_;
    /// The latest SSA or SSP, and SBR or SNR, that each point has yet to be sent about a subsystem.
    std::map<std::tuple<PointCode, PointCode, Ssn, bool>, wire::Scmg> owed_scmg_;
    std::uint32_t congestion_spells_ = 0; ///< how often a local subsystem has become congested
    bool sccp_in_service_ = true;
    bool has_had_user_ = false;
    bool second_hand_ = false; ///< while it acts on what the partner has said
    bool users_hear_ = true;
};

} // namespace sccp
