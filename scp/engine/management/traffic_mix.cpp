// Telling a subsystem whose traffic it is getting: its own, or its mate's too (T1.112.4 5.4).
#include "scp/engine/management/management.hpp"

namespace sccp {

using wire::ScmgType;

Outcome Management::set_options(PointCode pc, const PointOptions& options) {
    Point* point = resources_.point(pc);
    if (point == nullptr) return Outcome::missing;
    point->options = options;
    if (options.translator)
        translators_.insert(pc);
    else
        forget_translator(pc);
    return Outcome::done;
}

void Management::forget_translator(PointCode pc) {
    if (translators_.erase(pc) != 0)
        resources_.each_local(
            [&](LocalSubsystem& subsystem) { subsystem.routing_flags.erase(pc); });
}

bool Management::is_duplicated(const LocalSubsystem& subsystem) const {
    constexpr std::uint8_t duplicated = 2;
    return subsystem.settings.multiplicity == duplicated ||
           !options_of(subsystem).replicates.empty();
}

// Figure 18, for any number of translators
TrafficMix Management::traffic_mix_of(const LocalSubsystem& subsystem) {
    using enum TrafficMix;
    std::size_t accessible = 0;
    std::size_t backup = 0;
    for (const PointCode pc : translators_) {
        if (!resources_.point(pc)->takes_traffic()) continue;
        ++accessible;
        const auto flag = subsystem.routing_flags.find(pc);
        if (flag != subsystem.routing_flags.end() && flag->second.backup) ++backup;
    }
    const bool every = accessible == translators_.size();
    if (!is_duplicated(subsystem)) return every ? all : accessible != 0 ? some : none;
    if (every)
        return backup == 0           ? all_own
               : backup < accessible ? all_own_some_backup
                                     : all_own_all_backup;
    return accessible == 0 ? no_own : backup == 0 ? some_own : some_own_some_backup;
}

// T1.112.4 5.4.2.1.1: traffic-mix information at an end node
void Management::tell_traffic_mix(LocalSubsystem& subsystem) {
    if (!options_of(subsystem).traffic_mix) return;
    const auto mix = subsystem.allowed ? std::optional{traffic_mix_of(subsystem)} : std::nullopt;
    if (std::exchange(subsystem.traffic_mix, mix) == mix || !mix) return;
    const std::vector<PointCode>& mates = options_of(subsystem).replicates;
    notifier_.notify(subsystem.settings.ssn,
                     {Kind::traffic_mix, subsystem.settings.ssn,
                      mates.empty() ? PointCode{} : mates.front(), 0, raw(*mix)});
}

// T1.112.4 5.2.2 (12) to (14), and 5.2.3 (9): a translator becomes prohibited or allowed
void Management::translator_changed(const Point& point) {
    if (!point.options.translator) return;
    resources_.each_local([&](LocalSubsystem& subsystem) {
        const SubsystemOptions& options = options_of(subsystem);
        if (!options.traffic_mix) return;
        const auto known = subsystem.routing_flags.find(point.settings.pc);
        const bool has_flag = known != subsystem.routing_flags.end();
        // With no mate to ask about, a mark of backup routing could never be taken off.
        if (has_flag || !options.replicates.empty()) {
            RoutingFlag& flag =
                test_routing(subsystem, point.settings.pc,
                             has_flag ? known->second.mate : options.replicates.front());
            if (!point.takes_traffic()) {
                flag.backup = true;
                flag.test.stop();
            }
        }
        tell_traffic_mix(subsystem);
    });
}

// T1.112.4 5.4.4.2: starting a subsystem routing status test
RoutingFlag& Management::test_routing(LocalSubsystem& subsystem, PointCode translator,
                                      PointCode mate) {
    RoutingFlag& flag = subsystem.routing_flags[translator];
    flag.translator = translator;
    flag.mate = mate;
    flag.ssn = subsystem.settings.ssn;
    routing_tests_.start(flag.test, flag, context_.now, context_.timeouts.t_srt);
    return flag;
}

void Management::send_routing_test(RoutingFlag& flag) {
    if (!context_.options.subsystems[raw(flag.ssn)].traffic_mix) return;
    routing_tests_.start(flag.test, flag, context_.now, context_.timeouts.t_srt);
    send(flag.translator, {ScmgType::srt, flag.ssn, flag.mate});
}

// T1.112.4 5.4.2.1.2 and 5.4.2.1.3: receiving SBR and SNR
void Management::receive_routing(const wire::Scmg& message, PointCode from) {
    LocalSubsystem* subsystem = resources_.local(message.ssn);
    if (subsystem == nullptr || !options_of(*subsystem).traffic_mix || !translators_.contains(from))
        return;
    if (message.type == ScmgType::sbr)
        test_routing(*subsystem, from, message.pc).backup = true;
    else
        subsystem->routing_flags.erase(from);
    tell_traffic_mix(*subsystem);
}

// T1.112.4 5.4.3.1 and 5.4.4.3: traffic mix and the routing status test, at a translator
void Management::tell_backup(const RemoteSubsystem& subsystem) {
    if (subsystem.backup)
        send(*subsystem.backup,
             {subsystem.allowed ? ScmgType::snr : ScmgType::sbr, subsystem.settings.ssn,
              subsystem.settings.pc, subsystem.multiplicity});
}

void Management::receive_routing_test(const wire::Scmg& message, PointCode from) {
    const RemoteSubsystem* subsystem = resources_.remote(message.pc, message.ssn);
    if (subsystem != nullptr && subsystem->backup == from && subsystem->allowed)
        tell_backup(*subsystem);
}

} // namespace sccp
