// Coordinated state change (T1.112.4 5.3.5): a replicated subsystem asks its replicates, with SOR,
// whether it may leave service, and each of them may grant that with SOG.
#pragma once

#include "scp/engine/management/notifier.hpp"
#include "scp/engine/management/scmg_sender.hpp"

namespace sccp {

class Withdrawals {
public:
    Withdrawals(Context& context, Resources& resources, Notifier& notifier, ScmgSender& sender)
        : context_(context), resources_(resources), notifier_(notifier), sender_(sender) {}

    /// N-COORD request and response.
    Outcome request(Ssn ssn, PointCode replicate);
    Outcome grant(Ssn ssn, PointCode requester, Ssn withdrawn);
    void receive_sor(const wire::Scmg& message);
    void receive_sog(const wire::Scmg& message, PointCode from, Reporter reporter);
    void tick();

private:
    using Kind = StatusIndication::Kind;

    void deny(LocalSubsystem& subsystem);

    Context& context_;
    Resources& resources_;
    Notifier& notifier_;
    ScmgSender& sender_;
    TimerList<LocalSubsystem> t_coord_chg_{context_.now()};
    TimerList<LocalSubsystem> t_ignore_sst_{context_.now()};
};

} // namespace sccp
