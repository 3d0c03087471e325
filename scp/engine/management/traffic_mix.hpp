// Traffic-mix information (T1.112.4 5.4): tells a replicated subsystem whether it is getting its
// own traffic or its mate's too. An adjacent translator says so with SBR and SNR, and is asked with
// SRT.
#pragma once

#include "scp/engine/management/notifier.hpp"
#include "scp/engine/management/scmg_sender.hpp"

namespace sccp {

class TrafficMixControl {
public:
    TrafficMixControl(Context& context, Resources& resources, Notifier& notifier,
                      ScmgSender& sender)
        : context_(context), resources_(resources), notifier_(notifier), sender_(sender) {}

    // At an end node
    void set_translator(PointCode pc, bool is_translator);
    void translator_changed(const SignallingPoint& sp);
    /// Sends N-TRAFFIC indication if the subsystem's mix has changed.
    void update(LocalSubsystem& subsystem);
    void receive_sbr_or_snr(const wire::Scmg& message, PointCode from);
    void tick();

    // At a translator
    void tell_backup(const RemoteSubsystem& subsystem);
    void receive_srt(const wire::Scmg& message, PointCode from);

private:
    TrafficMix traffic_mix_of(const LocalSubsystem& subsystem);
    RoutingFlag& test_routing(LocalSubsystem& subsystem, PointCode translator, PointCode mate);

    Context& context_;
    Resources& resources_;
    Notifier& notifier_;
    ScmgSender& sender_;
    std::set<PointCode> translators_;
    TimerList<RoutingFlag> t_srt_{context_.now()};
};

} // namespace sccp
