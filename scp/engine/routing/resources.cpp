#include "scp/engine/routing/resources.hpp"

#include <algorithm>
#include <bit>

namespace sccp {

Outcome Resources::admit(bool exists) const {
    if (exists) return Outcome::duplicate;
    return count_ == max_resources ? Outcome::full : Outcome::done;
}

void Resources::initialise(Resource& resource, const ResourceName& name, bool allowed, Tick now) {
    resource.name = name;
    resource.allowed = allowed;
    resource.counters.since = now;
    ++count_;
}

Outcome Resources::add(const LocalSettings& settings, Tick now) {
    if (settings.ssn <= Ssn::management) return Outcome::invalid;
    auto& place = locals_[raw(settings.ssn)];
    if (const Outcome outcome = admit(place != nullptr); outcome != Outcome::done) return outcome;
    place = std::make_unique<LocalSubsystem>();
    place->settings = settings;
    initialise(*place, {std::nullopt, settings.ssn}, false, now);
    return Outcome::done;
}

Outcome Resources::add(const SignallingPointSettings& settings, Tick now) {
    if (const Outcome outcome = admit(sps_.contains(settings.pc)); outcome != Outcome::done)
        return outcome;
    SignallingPoint& added = sps_[settings.pc];
    added.settings = settings;
    listed_.insert(settings.pc);
    list_gateway(added);
    initialise(added, {settings.pc, std::nullopt}, !settings.starts_prohibited, now);
    return Outcome::done;
}

Outcome Resources::add(const RemoteSettings& settings, Tick now) {
    SignallingPoint* host = signalling_point(settings.pc);
    if (settings.ssn == Ssn::unknown) return Outcome::invalid;
    if (host == nullptr) return Outcome::missing;
    if (const Outcome outcome = admit(host->subsystems.contains(settings.ssn));
        outcome != Outcome::done)
        return outcome;
    RemoteSubsystem& added = host->subsystems[settings.ssn];
    added.settings = settings;
    initialise(added, {settings.pc, settings.ssn}, !settings.starts_as_sp || host->allowed, now);
    return Outcome::done;
}

Outcome Resources::change(const LocalSettings& settings) {
    LocalSubsystem* changed = local(settings.ssn);
    if (changed == nullptr) return Outcome::missing;
    changed->settings = settings;
    if (!settings.heartbeat) changed->heartbeat.stop();
    return Outcome::done;
}

Outcome Resources::change(const SignallingPointSettings& settings) {
    SignallingPoint* changed = signalling_point(settings.pc);
    if (changed == nullptr) return Outcome::missing;
    forget_gateway(*changed);
    changed->settings = settings;
    list_gateway(*changed);
    return Outcome::done;
}

Outcome Resources::change(const RemoteSettings& settings) {
    RemoteSubsystem* changed = remote(settings.pc, settings.ssn);
    if (changed == nullptr) return Outcome::missing;
    changed->settings = settings;
    return Outcome::done;
}

std::optional<ResourceName> Resources::first_from(const ResourceName& minimum) {
    for (std::size_t ssn = raw(minimum.ssn.value_or(Ssn::unknown));
         !minimum.pc && ssn < locals_.size(); ++ssn)
        if (locals_[ssn]) return ResourceName{std::nullopt, Ssn(ssn)};
    for (auto pc = listed_.lower_bound(minimum.pc.value_or(PointCode{})); pc != listed_.end();
         ++pc) {
        if (*pc != minimum.pc || !minimum.ssn) return ResourceName{*pc, std::nullopt};
        const auto& subsystems = signalling_point(*pc)->subsystems;
        if (const auto found = subsystems.lower_bound(*minimum.ssn); found != subsystems.end())
            return ResourceName{*pc, found->first};
    }
    return std::nullopt;
}

Ssn Resources::only_subsystem_of(ModuleId user) const {
    Ssn found = Ssn::unknown;
    for (const auto& local : locals_) {
        if (!local || local->settings.user != user) continue;
        if (found != Ssn::unknown) return Ssn::unknown;
        found = local->settings.ssn;
    }
    return found;
}

Resource* Resources::find(const ResourceName& name) {
    if (name.pc && name.ssn) return remote(*name.pc, *name.ssn);
    if (name.pc) return signalling_point(*name.pc);
    return name.ssn ? local(*name.ssn) : nullptr;
}

Outcome Resources::remove(const ResourceName& name) {
    Resource* resource = find(name);
    if (resource == nullptr) return Outcome::missing;
    if (!name.pc ? resource->allowed : !name.ssn && !signalling_point(*name.pc)->subsystems.empty())
        return Outcome::in_use;

    for (const Concerned concerned : resource->concerned)
        watched_by_[concerned].erase(resource);
    if (!name.pc) {
        forget_concerned(*name.ssn);
        locals_[raw(*name.ssn)].reset();
    } else if (name.ssn) {
        signalling_point(*name.pc)->subsystems.erase(*name.ssn);
    } else {
        forget_concerned(*name.pc);
        forget_gateway(*signalling_point(*name.pc));
        recent_place(*name.pc) = nullptr;
        sps_.erase(*name.pc);
        listed_.erase(*name.pc);
    }
    --count_;
    return Outcome::done;
}

Outcome Resources::add_concern(const Concern& concern) {
    const auto& [watched, concerned] = concern;
    Resource* resource = find(watched);
    const Ssn* ssn = std::get_if<Ssn>(&concerned);
    if (resource == nullptr ||
        (ssn != nullptr ? local(*ssn) == nullptr
                        : signalling_point(std::get<PointCode>(concerned)) == nullptr))
        return Outcome::missing;
    if (std::ranges::count(resource->concerned, concerned) != 0) return Outcome::duplicate;
    if (resource->concerned.size() == max_concerned) return Outcome::full;
    resource->concerned.push_back(concerned);
    watched_by_[concerned].insert(resource);
    return Outcome::done;
}

Outcome Resources::remove_concern(const Concern& concern) {
    const auto& [watched, concerned] = concern;
    Resource* resource = find(watched);
    if (resource == nullptr || std::erase(resource->concerned, concerned) == 0)
        return Outcome::missing;
    watched_by_[concerned].erase(resource);
    return Outcome::done;
}

void Resources::forget_concerned(Concerned gone) {
    if (const auto watching = watched_by_.extract(gone))
        for (Resource* resource : watching.mapped())
            std::erase(resource->concerned, gone);
}

SignallingPoint* Resources::gateway(PointCode pc) {
    for (const auto& [order, gateways] : gateways_) {
        const auto found = gateways.find(raw(pc) & ~order.second);
        if (found == gateways.end()) continue;
        // Of several that are equally close, such as a pair of STPs, any that is up will do.
        const auto up = std::ranges::find(found->second, true, &SignallingPoint::allowed);
        return up != found->second.end() ? *up : found->second.front();
    }
    return nullptr;
}

void Resources::list_gateway(SignallingPoint& sp) {
    const std::uint32_t ignored = sp.settings.ignored_bits;
    if (ignored != 0)
        gateways_[{std::popcount(ignored), ignored}][raw(sp.settings.pc) & ~ignored].push_back(&sp);
}

void Resources::forget_gateway(SignallingPoint& sp) {
    const std::uint32_t ignored = sp.settings.ignored_bits;
    if (ignored == 0) return;
    const auto gateways = gateways_.find({std::popcount(ignored), ignored});
    const auto equals = gateways->second.find(raw(sp.settings.pc) & ~ignored);
    std::erase(equals->second, &sp);
    if (equals->second.empty()) gateways->second.erase(equals);
    if (gateways->second.empty()) gateways_.erase(gateways);
}

} // namespace sccp
