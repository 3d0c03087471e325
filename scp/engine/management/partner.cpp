// States that two instances share (DSI manual 2.10). The instance that learns of a change at
// first hand tells the network, and its timers run out first.
#include "scp/engine/management/management.hpp"

namespace sccp {

void Management::apply(const Broadcast& news, Reporter reporter) {
    using enum Broadcast::Kind;
    notifier_.begin_event();
    if (news.kind == granted) {
        withdrawals_.receive_sog(
            {wire::ScmgType::sog, news.ssn, context_.settings().pc, news.value}, news.pc, reporter);
    } else if (news.ssn == Ssn::unknown) {
        if (news.is_state())
            news.kind == allowed ? resume(news.pc, reporter) : pause(news.pc, reporter);
        SignallingPoint* sp = resources_.signalling_point(news.pc);
        if (news.kind == congested && sp != nullptr && sp->allowed)
            congestion_.handle_partner_report(*sp, news.value, reporter);
    } else if (context_.is_own(news.pc)) {
        // A local subsystem that only the partner has is no error.
        if (news.kind == congested)
            static_cast<void>(congestion_.set_local_level(news.ssn, news.value, reporter));
        if (news.is_state() && news.ssn != Ssn::management)
            static_cast<void>(set_in_service(news.ssn, news.kind == allowed, reporter));
    } else if (RemoteSubsystem* subsystem = resources_.remote(news.pc, news.ssn)) {
        const auto type = news.kind == allowed ? wire::ScmgType::ssa : wire::ScmgType::ssp;
        if (news.is_state())
            receive_ssa_or_ssp({type, news.ssn, news.pc, news.value}, news.pc, reporter);
        if (news.kind == congested)
            congestion_.set_level(*subsystem, std::min(news.value, highest_congestion), reporter);
        if (news.kind == tested && subsystem->test.running())
            schedule_next_sst(*subsystem, reporter);
    }
}

/// Says nothing of a subsystem whose DPC is inaccessible from here: it may well be in service.
std::optional<Broadcast> Management::state_of(PointCode pc, Ssn ssn) {
    const auto as = [&](const Resource* resource, std::uint8_t multiplicity) {
        return Broadcast{Broadcast::kind_for(resource->allowed), pc, ssn, multiplicity};
    };
    if (const LocalSubsystem* local = context_.is_own(pc) ? resources_.local(ssn) : nullptr)
        return local->source != Subsystem::Source::presumed
                   ? std::optional{as(local, local->settings.multiplicity)}
                   : std::nullopt;
    SignallingPoint* sp = resources_.signalling_point(pc);
    if (sp != nullptr && ssn == Ssn::unknown) return as(sp, 0);
    const RemoteSubsystem* remote = sp != nullptr && sp->allowed ? sp->subsystem(ssn) : nullptr;
    return remote != nullptr ? std::optional{as(remote, remote->multiplicity)} : std::nullopt;
}

/// This asks even if the partner was the one to report that the signalling point is accessible.
void Management::ask_partner_about(const SignallingPoint& sp) {
    if (!sp.allowed) return;
    for (const auto& [ssn, subsystem] : sp.subsystems)
        if (subsystem.source != Subsystem::Source::first_hand)
            notifier_.tell_partner(subsystem, Broadcast::Kind::unknown);
}

void Management::ask_partner() {
    resources_.each_local([&](const LocalSubsystem& subsystem) {
        if (subsystem.source != Subsystem::Source::first_hand)
            notifier_.tell_partner(subsystem, Broadcast::Kind::unknown);
    });
    resources_.each_sp([&](const SignallingPoint& sp) { ask_partner_about(sp); });
}

void Management::tell_role(const LocalSubsystem& subsystem) {
    if (context_.options(subsystem.settings.ssn).hears_role)
        notifier_.notify_at_once(
            subsystem.settings.ssn,
            {Kind::role, subsystem.settings.ssn, context_.settings().pc, 0, raw(context_.role())});
}

} // namespace sccp
