// Congestion of signalling points and subsystems: DSI's three levels, which fall by T(x) and T(s),
// and ITU's restriction levels (Q.714 5.2.4, 5.2.7 and 5.2.8).
#pragma once

#include "scp/engine/management/notifier.hpp"
#include "scp/engine/management/scmg_sender.hpp"

namespace sccp {

class CongestionControl {
public:
    CongestionControl(Context& context, Resources& resources, Notifier& notifier,
                      ScmgSender& sender, StatusListener& listener)
        : context_(context), resources_(resources), notifier_(notifier), sender_(sender),
          listener_(listener) {}

    /// MTP-STATUS indication with the cause "congested" (T1.112.4 5.2.4).
    void handle_mtp_status(PointCode pc, std::uint8_t level);
    void handle_partner_report(SignallingPoint& sp, std::uint8_t level, Reporter reporter);
    void receive_ssc(const wire::Scmg& message);
    Outcome set_local_level(Ssn ssn, std::uint8_t level, Reporter reporter);
    void set_level(Subsystem& subsystem, std::uint8_t level, Reporter reporter);
    /// Ends all congestion of a signalling point, at MTP-PAUSE or MTP-RESUME.
    static void clear_at_pause(SignallingPoint& sp);
    void clear_at_resume(SignallingPoint& sp, Reporter reporter);
    /// For a message from `sender` that has met a congested local subsystem.
    void send_ssc(PointCode sender, wire::Scmg ssc, std::uint8_t level);
    void tick();

private:
    using Kind = StatusIndication::Kind;

    void set_mtp_level(SignallingPoint& sp, std::uint8_t level, Reporter reporter);
    void set_level(SignallingPoint& sp, std::uint8_t level, Reporter reporter);
    void restrict_further(SignallingPoint& sp, Reporter reporter);
    void tell_connections(const SignallingPoint& sp, unsigned before, unsigned now);
    void decay(SignallingPoint& sp);
    void set_sccp_level(SignallingPoint& sp, std::uint8_t level);
    void announce_restriction(SignallingPoint& sp, std::uint8_t before,
                              Reporter reporter = Reporter::this_instance);

    Context& context_;
    Resources& resources_;
    Notifier& notifier_;
    ScmgSender& sender_;
    StatusListener& listener_;
    TimerList<Resource> t_x_{context_.now()};
    TimerList<Resource> t_s_{context_.now()};
    TimerList<SignallingPoint> t_decay_{context_.now()};
    TimerList<SignallingPoint> t_con_{context_.now()};
    std::uint32_t congestion_episodes_ = 0; ///< how often a local subsystem has become congested
};

} // namespace sccp
