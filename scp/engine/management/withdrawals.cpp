#include "scp/engine/management/withdrawals.hpp"

namespace sccp {

using wire::ScmgType;

Outcome Withdrawals::request(Ssn ssn, PointCode replicate) {
    LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    const std::vector<PointCode>& replicates = context_.options(ssn).replicates;
    if ((replicates.empty() && resources_.route_to(replicate) == nullptr) || !subsystem->allowed)
        return Outcome::invalid;
    t_coord_chg_.start(subsystem->awaiting_grant, *subsystem, context_.timeouts().t_coord_chg);
    subsystem->yet_to_grant = replicates;
    for (const PointCode pc :
         replicates.empty() ? std::span<const PointCode>{&replicate, 1} : replicates)
        sender_.send(pc, about(*subsystem, ScmgType::sor, context_.network(pc).pc));
    return Outcome::done;
}

Outcome Withdrawals::grant(Ssn ssn, PointCode requester, Ssn withdrawn) {
    const LocalSubsystem* subsystem = resources_.local(ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (code_of(requester) == code_of(subsystem->last_requester))
        requester = subsystem->last_requester;
    if (resources_.route_to(requester) == nullptr) return Outcome::invalid;
    sender_.send(requester,
                 {ScmgType::sog, withdrawn, requester, subsystem->settings.multiplicity});
    return Outcome::done;
}

void Withdrawals::receive_sor(const wire::Scmg& message) {
    LocalSubsystem* replicate = resources_.local(message.ssn);
    // A replicate that is itself leaving service cannot carry the other's traffic.
    if (replicate == nullptr || !replicate->allowed || replicate->awaiting_grant.running()) return;
    // With no answer, the requester's T(coord chg) denies the withdrawal.
    if (!context_.sink().admits(replicate->settings.status_user, OutputClass::control)) return;
    replicate->last_requester = message.pc;
    notifier_.notify_at_once(
        message.ssn, {Kind::withdrawal_requested, message.ssn, message.pc, message.multiplicity});
}

void Withdrawals::receive_sog(const wire::Scmg& message, PointCode from, Reporter reporter) {
    LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (!context_.is_own(message.pc) || subsystem == nullptr) return;
    if (!subsystem->awaiting_grant.running())
        return context_.tell_partner(
            {Broadcast::Kind::granted, from, message.ssn, message.multiplicity}, reporter);
    std::erase(subsystem->yet_to_grant, from);
    if (!subsystem->yet_to_grant.empty()) return;

    subsystem->awaiting_grant.stop();
    t_ignore_sst_.start(subsystem->ignoring_tests, *subsystem, context_.timeouts().t_ignore_sst);
    ++context_.counters().withdrawals_granted;
    ++subsystem->counters.withdrawals_granted;
    notifier_.notify_at_once(message.ssn, {Kind::withdrawal_granted, {}, {}, message.multiplicity});
    context_.sink().report(Incident::withdrawal_granted, message.ssn);
    // This instance has asked, so it tells the network, whichever instance has received the SOG.
    sender_.broadcast(*subsystem, ScmgType::ssp);
}

void Withdrawals::deny(LocalSubsystem& subsystem) {
    ++context_.counters().withdrawals_denied;
    ++subsystem.counters.withdrawals_denied;
    const Ssn ssn = subsystem.settings.ssn;
    if (context_.options(ssn).more_status || !context_.options(ssn).replicates.empty())
        notifier_.notify_at_once(ssn, {Kind::withdrawal_denied});
    context_.sink().report(Incident::withdrawal_denied, ssn);
}

void Withdrawals::tick() {
    t_coord_chg_.expire([&](LocalSubsystem& subsystem) { deny(subsystem); });
    t_ignore_sst_.expire([](LocalSubsystem&) {});
}

} // namespace sccp
