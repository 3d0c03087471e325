// A replicated subsystem asks its replicates whether it may leave service (T1.112.4 5.3.5).
#include "scp/engine/management/management.hpp"

namespace sccp {

using wire::ScmgType;

Outcome Management::request_withdrawal(Ssn ssn, PointCode replicate) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    const std::vector<PointCode>& replicates = options_of(*subsystem).replicates;
    if ((replicates.empty() && resources_.route_to(replicate) == nullptr) || !subsystem->allowed)
        return Outcome::invalid;
    grants_.start(subsystem->awaiting_grant, *subsystem, context_.now,
                  context_.timeouts.t_coord_chg);
    subsystem->yet_to_grant = replicates;
    for (const PointCode pc :
         replicates.empty() ? std::span<const PointCode>{&replicate, 1} : replicates)
        send(pc, about(*subsystem, ScmgType::sor, context_.network(pc).pc));
    return Outcome::done;
}

Outcome Management::grant_withdrawal(Ssn ssn, PointCode requester, Ssn withdrawn) {
    const LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (code_of(requester) == code_of(subsystem->last_requester))
        requester = subsystem->last_requester;
    if (resources_.route_to(requester) == nullptr) return Outcome::invalid;
    send(requester, {ScmgType::sog, withdrawn, requester, subsystem->settings.multiplicity});
    return Outcome::done;
}

void Management::receive_withdrawal_request(const wire::Scmg& message) {
    LocalSubsystem* replicate = resources_.local(message.ssn);
    // One that is leaving itself has nothing to offer.
    if (replicate == nullptr || !replicate->allowed || replicate->awaiting_grant.running()) return;
    // With no answer, the requester's T(coord chg) denies the withdrawal.
    if (!context_.sink.admits(replicate->settings.status_user, OutputClass::control)) return;
    replicate->last_requester = message.pc;
    notifier_.notify_at_once(
        message.ssn, {Kind::withdrawal_requested, message.ssn, message.pc, message.multiplicity});
}

void Management::receive_withdrawal_grant(const wire::Scmg& message, PointCode from) {
    LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (!context_.is_own(message.pc) || subsystem == nullptr) return;
    if (!subsystem->awaiting_grant.running())
        return broadcast({Broadcast::Kind::granted, from, message.ssn, message.multiplicity});
    std::erase(subsystem->yet_to_grant, from);
    if (!subsystem->yet_to_grant.empty()) return;

    subsystem->awaiting_grant.stop();
    ignored_tests_.start(subsystem->ignoring_tests, *subsystem, context_.now,
                         context_.timeouts.t_ignore_sst);
    ++context_.statistics.withdrawals_granted;
    ++subsystem->traffic_counts.granted;
    notifier_.notify_at_once(message.ssn, {Kind::withdrawal_granted, {}, {}, message.multiplicity});
    context_.sink.report(Incident::withdrawal_granted, message.ssn);
    second_hand_ = false; // whichever heard the grant, it is this instance that asked
    tell_points(*subsystem, ScmgType::ssp);
}

void Management::deny_withdrawal(LocalSubsystem& subsystem) {
    ++context_.statistics.withdrawals_denied;
    ++subsystem.traffic_counts.denied;
    const Ssn ssn = subsystem.settings.ssn;
    if (options_of(subsystem).more_status || !options_of(subsystem).replicates.empty())
        notifier_.notify_at_once(ssn, {Kind::withdrawal_denied});
    context_.sink.report(Incident::withdrawal_denied, ssn);
}

} // namespace sccp
