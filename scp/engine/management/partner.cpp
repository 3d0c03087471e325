// States that two instances share (DSI manual 2.10). The one that learns of a change controls it:
// it tells the network, and its timers run out first.
#include "scp/engine/management/management.hpp"

namespace sccp {

void Management::broadcast(const Broadcast& news) {
    if (context_.partner != nullptr && !second_hand_) context_.partner->broadcast(news);
}

Ticks Management::allowing_for_partner(Ticks duration) const {
    const unsigned allowance = second_hand_ ? context_.timeouts.t_bpa : 0U;
    return static_cast<Ticks>(std::min<unsigned>(duration + allowance, UINT16_MAX));
}

void Management::apply(const Broadcast& news, bool tell_users) {
    second_hand_ = true;
    users_hear_ = tell_users;
    notifier_.begin_event();
    if (news.kind == Broadcast::Kind::granted)
        receive_withdrawal_grant({wire::ScmgType::sog, news.ssn, context_.settings.pc, news.value},
                                 news.pc);
    else if (news.ssn == Ssn::unknown)
        handle_about_point(news);
    else if (context_.is_own(news.pc))
        handle_about_local(news);
    else
        handle_about_remote(news);
    second_hand_ = false;
    users_hear_ = true;
}

void Management::handle_about_point(const Broadcast& news) {
    if (news.kind == Broadcast::Kind::allowed) resume(news.pc);
    if (news.kind == Broadcast::Kind::prohibited) pause(news.pc);
    Point* point = resources_.point(news.pc);
    if (news.kind != Broadcast::Kind::congested || point == nullptr || !point->allowed) return;
    if (!context_.restricts(news.pc))
        mtp_congestion_reported(*point, std::min(news.value, highest_congestion));
    else if (news.value != 0)
        restrict_further(*point);
}

void Management::handle_about_local(const Broadcast& news) {
    if (news.ssn == Ssn::management) return;
    // One that only the partner has is no error.
    if (news.kind == Broadcast::Kind::congested)
        static_cast<void>(set_congestion(news.ssn, news.value));
    if (news.kind <= Broadcast::Kind::prohibited)
        static_cast<void>(set_in_service(news.ssn, news.kind == Broadcast::Kind::allowed));
}

void Management::handle_about_remote(const Broadcast& news) {
    RemoteSubsystem* subsystem = resources_.remote(news.pc, news.ssn);
    if (subsystem == nullptr) return;
    if (news.kind == Broadcast::Kind::congested) {
        change_congestion(*subsystem, std::min(news.value, highest_congestion));
    } else if (news.kind <= Broadcast::Kind::prohibited) {
        const bool allowed = news.kind == Broadcast::Kind::allowed;
        receive_status(
            {allowed ? wire::ScmgType::ssa : wire::ScmgType::ssp, news.ssn, news.pc, news.value},
            news.pc);
    } else if (news.kind == Broadcast::Kind::tested && subsystem->test.running()) {
        schedule_next_test(*subsystem);
    }
}

/// A subsystem at a point that this instance cannot reach may well be in service.
std::optional<Broadcast> Management::state_of(PointCode pc, Ssn ssn) {
    const auto as = [&](const Resource* resource, std::uint8_t multiplicity) {
        return Broadcast{resource->allowed ? Broadcast::Kind::allowed : Broadcast::Kind::prohibited,
                         pc, ssn, multiplicity};
    };
    if (const LocalSubsystem* local = context_.is_own(pc) ? resources_.local(ssn) : nullptr)
        return local->source != Subsystem::Source::presumed
                   ? std::optional{as(local, local->settings.multiplicity)}
                   : std::nullopt;
    Point* point = resources_.point(pc);
    if (point != nullptr && ssn == Ssn::unknown) return as(point, 0);
    const RemoteSubsystem* remote =
        point != nullptr && point->allowed ? point->subsystem(ssn) : nullptr;
    return remote != nullptr ? std::optional{as(remote, remote->multiplicity)} : std::nullopt;
}

/// Even if it was the partner that said that the point is back.
void Management::ask_partner_about(const Point& point) {
    if (context_.partner == nullptr || !point.allowed) return;
    for (const auto& [ssn, subsystem] : point.subsystems)
        if (subsystem.source != Subsystem::Source::first_hand)
            context_.partner->broadcast({Broadcast::Kind::unknown, point.settings.pc, ssn});
}

void Management::ask_partner() {
    resources_.each_local([&](const LocalSubsystem& subsystem) {
        if (subsystem.source != Subsystem::Source::first_hand)
            broadcast({Broadcast::Kind::unknown, context_.settings.pc, subsystem.settings.ssn});
    });
    for (const NetworkState& network : context_.networks)
        if (network.defined)
            resources_.each_point(network.variant.network,
                                  [&](const Point& point) { ask_partner_about(point); });
}

void Management::tell_role(const LocalSubsystem& subsystem) {
    if (options_of(subsystem).hears_role)
        notifier_.notify_at_once(
            subsystem.settings.ssn,
            {Kind::role, subsystem.settings.ssn, context_.settings.pc, 0, raw(context_.role)});
}

} // namespace sccp
