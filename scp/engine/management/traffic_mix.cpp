#include "scp/engine/management/traffic_mix.hpp"

#include <utility>

namespace sccp {

using wire::ScmgType;

void TrafficMixControl::set_translator(PointCode pc, bool is_translator) {
    if (is_translator)
        translators_.insert(pc);
    else if (translators_.erase(pc) != 0)
        resources_.each_local([&](LocalSubsystem& local) { local.routing_flags.erase(pc); });
}

// T1.112.4 figure 18: the kinds of traffic mix, here for any number of translators
TrafficMix TrafficMixControl::traffic_mix_of(const LocalSubsystem& subsystem) {
    using enum TrafficMix;
    std::size_t accessible = 0;
    std::size_t backup = 0;
    for (const PointCode pc : translators_) {
        if (!resources_.signalling_point(pc)->is_available()) continue;
        ++accessible;
        const auto flag = subsystem.routing_flags.find(pc);
        if (flag != subsystem.routing_flags.end() && flag->second.backup) ++backup;
    }
    const bool every = accessible == translators_.size();
    constexpr std::uint8_t duplicated = 2; // a subsystem multiplicity indicator
    if (subsystem.settings.multiplicity != duplicated &&
        context_.options(subsystem.settings.ssn).replicates.empty())
        return every ? all : accessible != 0 ? some : none;
    if (every)
        return backup == 0           ? all_own
               : backup < accessible ? all_own_some_backup
                                     : all_own_all_backup;
    return accessible == 0 ? no_own : backup == 0 ? some_own : some_own_some_backup;
}

// T1.112.4 5.4.2.1.1: traffic-mix information at an end node
void TrafficMixControl::update(LocalSubsystem& subsystem) {
    if (!context_.options(subsystem.settings.ssn).traffic_mix) return;
    const auto mix = subsystem.allowed ? std::optional{traffic_mix_of(subsystem)} : std::nullopt;
    if (std::exchange(subsystem.traffic_mix, mix) == mix || !mix) return;
    const std::vector<PointCode>& mates = context_.options(subsystem.settings.ssn).replicates;
    notifier_.notify(subsystem.settings.ssn,
                     {StatusIndication::Kind::traffic_mix, subsystem.settings.ssn,
                      mates.empty() ? PointCode{} : mates.front(), 0, raw(*mix)});
}

// T1.112.4 5.2.2 (12) to (14), and 5.2.3 (9): a translator becomes prohibited or allowed
void TrafficMixControl::translator_changed(const SignallingPoint& sp) {
    if (!sp.options.translator) return;
    resources_.each_local([&](LocalSubsystem& subsystem) {
        const SubsystemOptions& options = context_.options(subsystem.settings.ssn);
        if (!options.traffic_mix) return;
        const auto known = subsystem.routing_flags.find(sp.settings.pc);
        const bool has_flag = known != subsystem.routing_flags.end();
        // With no mate to ask about, a mark of backup routing could never be taken off.
        if (has_flag || !options.replicates.empty()) {
            RoutingFlag& flag =
                test_routing(subsystem, sp.settings.pc,
                             has_flag ? known->second.mate : options.replicates.front());
            if (!sp.is_available()) {
                flag.backup = true;
                flag.test.stop();
            }
        }
        update(subsystem);
    });
}

// T1.112.4 5.4.4.2: starting a subsystem routing status test
RoutingFlag& TrafficMixControl::test_routing(LocalSubsystem& subsystem, PointCode translator,
                                             PointCode mate) {
    RoutingFlag& flag = subsystem.routing_flags[translator];
    flag.translator = translator;
    flag.mate = mate;
    flag.ssn = subsystem.settings.ssn;
    t_srt_.start(flag.test, flag, context_.timeouts().t_srt);
    return flag;
}

void TrafficMixControl::tick() {
    t_srt_.expire([&](RoutingFlag& flag) {
        if (!context_.options(flag.ssn).traffic_mix) return;
        t_srt_.start(flag.test, flag, context_.timeouts().t_srt);
        sender_.send(flag.translator, {ScmgType::srt, flag.ssn, flag.mate});
    });
}

// T1.112.4 5.4.2.1.2 and 5.4.2.1.3: receiving SBR and SNR
void TrafficMixControl::receive_sbr_or_snr(const wire::Scmg& message, PointCode from) {
    LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (subsystem == nullptr || !context_.options(message.ssn).traffic_mix ||
        !translators_.contains(from))
        return;
    if (message.type == ScmgType::sbr)
        test_routing(*subsystem, from, message.pc).backup = true;
    else
        subsystem->routing_flags.erase(from);
    update(*subsystem);
}

// T1.112.4 5.4.3.1 and 5.4.4.3: traffic mix and the routing status test, at a translator
void TrafficMixControl::tell_backup(const RemoteSubsystem& subsystem) {
    if (subsystem.backup)
        sender_.send(*subsystem.backup,
                     {subsystem.allowed ? ScmgType::snr : ScmgType::sbr, subsystem.settings.ssn,
                      subsystem.settings.pc, subsystem.multiplicity});
}

void TrafficMixControl::receive_srt(const wire::Scmg& message, PointCode from) {
    const RemoteSubsystem* subsystem = resources_.remote(message.pc, message.ssn);
    if (subsystem != nullptr && subsystem->backup == from && subsystem->allowed)
        tell_backup(*subsystem);
}

} // namespace sccp
