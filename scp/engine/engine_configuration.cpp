// The changes of configuration that must be checked, or that concern more than one block.
#include "scp/engine/engine.hpp"

namespace sccp {

Outcome Engine::remove(const ResourceName& name) {
    const Outcome outcome = resources_.remove(name);
    if (outcome == Outcome::done) management_.forget(name);
    return outcome;
}

bool Engine::fit(SignallingPointSettings& settings) {
    const wire::Variant variant = context_.network(settings.pc).variant;
    settings.ignored_bits &= variant.pc_mask();
    return variant.holds(settings.pc) && !context_.is_own(settings.pc);
}

bool Engine::has_sps(NetworkId id) {
    const auto first = resources_.first_from({point_in(id, 0), std::nullopt});
    return first && network_of(*first->pc) == id;
}

Outcome Engine::set_network(const NetworkProfile& profile, std::span<const ModuleId> users) {
    const NetworkId id = profile.variant.network;
    const auto is_free = [&](PointCode pc) {
        return profile.variant.holds(pc) && resources_.signalling_point(pc) == nullptr;
    };
    if (!is_free(profile.pc) || !std::ranges::all_of(profile.aliases, is_free) ||
        profile.alias_of(profile.pc) != Alias::none)
        return Outcome::invalid;
    if (const NetworkProfile& old = context_.network(id);
        has_sps(id) && (old.variant.pc_size != profile.variant.pc_size ||
                        old.variant.ansi != profile.variant.ansi || old.pc != profile.pc))
        return Outcome::in_use;
    if (raw(id) >= context_.networks_.size()) {
        context_.networks_.resize(raw(id) + 1U, {.defined = false});
        context_.by_type_.resize(raw(id) + 1U);
    }
    context_.networks_[raw(id)] = profile;
    std::ranges::replace(context_.homes_, id, NetworkId::first);
    for (const ModuleId user : users)
        context_.homes_[raw(user)] = id;
    return Outcome::done;
}

Outcome Engine::remove_network(NetworkId id) {
    if (id == NetworkId::first || !context_.is_defined(id)) return Outcome::missing;
    if (has_sps(id)) return Outcome::in_use;
    context_.networks_[raw(id)].defined = false;
    context_.by_type_[raw(id)] = {};
    std::ranges::replace(context_.homes_, id, NetworkId::first);
    while (!context_.networks_.back().defined)
        context_.networks_.pop_back();
    management_.forget(id);
    return Outcome::done;
}

void Engine::set_options(const NodeOptions& options) {
    const bool tracked_remote_sccps = std::exchange(context_.options_, options).remote_sccp_status;
    if (tracked_remote_sccps && !options.remote_sccp_status) management_.assume_sccps_available();
    connectionless_.apply_reassembly_limit();
}

Outcome Engine::set_options(PointCode pc, const SignallingPointOptions& options) {
    SignallingPoint* sp = resources_.signalling_point(pc);
    if (sp == nullptr) return Outcome::missing;
    sp->options = options;
    management_.traffic_mix().set_translator(pc, options.translator);
    return Outcome::done;
}

Outcome Engine::set_backup(PointCode pc, Ssn ssn, std::optional<PointCode> backup) {
    RemoteSubsystem* subsystem = resources_.remote(pc, ssn);
    if (subsystem == nullptr) return Outcome::missing;
    if (backup && (*backup == pc || network_of(*backup) != network_of(pc))) return Outcome::invalid;
    subsystem->backup = backup;
    return Outcome::done;
}

} // namespace sccp
