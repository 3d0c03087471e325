// SCCP management: the states of points and subsystems, and who is told of them (T1.112.4 5).
#pragma once

#include "scp/management/notifier.hpp"
#include "scp/routing/network.hpp"
#include "scp/wire/scmg.hpp"

namespace sccp {

/// Hears of the changes that bear on open connections.
class StatusListener {
public:
    virtual void user_left(Ssn ssn) = 0;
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

    // From the MTP. A point that is not configured is of no interest.
    void pause(PointCode pc);
    void resume(PointCode pc);
    void point_congested(PointCode pc, std::uint8_t level);
    void remote_sccp_unavailable(PointCode pc, bool unequipped);

    /// The data of a unitdata message to subsystem 1.
    void receive(Bytes data, PointCode from);
    /// The response method: `from` has sent to a prohibited local subsystem.
    void refuse_traffic(const LocalSubsystem& subsystem, PointCode from);

    void tick();
    /// After a resource has been removed.
    void forget(const ResourceName& name);

private:
    using Kind = StatusIndication::Kind;

    void change(LocalSubsystem& subsystem, bool allowed);
    /// True if that is news.
    bool change(RemoteSubsystem& subsystem, bool allowed);
    void change_congestion(Point& point, std::uint8_t level);
    void change_subsystem_congestion(Resource& subsystem, std::uint8_t level);
    void start_test(RemoteSubsystem& subsystem);

    void receive_status(const wire::Scmg& message, PointCode from);
    void receive_test(const wire::Scmg& message, PointCode from);
    void receive_withdrawal_request(const wire::Scmg& message);
    void receive_withdrawal_grant(const wire::Scmg& message);

    [[nodiscard]] wire::Scmg about(const LocalSubsystem& subsystem, wire::ScmgType type) const;
    void tell_users(const Resource& resource, const StatusIndication& indication);
    void tell_points(const Resource& resource, const wire::Scmg& message);
    void send(PointCode to, const wire::Scmg& scmg);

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
};

} // namespace sccp
