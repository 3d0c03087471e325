// The timers: CNF_TIM (DSI manual 7.2), the standards' profiles, and those of scp_opt.h.
#include "scp/dsi/handlers/node.hpp"

namespace sccp::dsi {
namespace {

/// Within the ranges of Q.714 C.4, and of T1.112.4 where that recommends no one value.
Timeouts standard_timeouts(bool ansi) {
    Timeouts timeouts;
    timeouts.status_test = ansi ? 300 : 100;
    timeouts.status_test_step = ansi ? 0 : 300;
    timeouts.coordinated_change = ansi ? 300 : 900;
    timeouts.ignore_test = ansi ? 300 : 1200;
    timeouts.send_inactivity = 3000;
    timeouts.receive_inactivity = 12600;
    timeouts.guard = 13800;
    return timeouts;
}

} // namespace

Timeouts timeouts_of(Bytes area, const OptionList& options) {
    constexpr unsigned ansi_profile = 2;
    Timeouts timeouts =
        options.has(SCPXON_TIMERS)
            ? standard_timeouts(options.get<unsigned>(SCPXON_TIMERS) == ansi_profile)
            : Timeouts{};
    const auto set = [&](Ticks& timer, Field field) {
        if (field.in(area) != 0) timer = field.as<Ticks>(area);
    };
    set(timeouts.status_test, cnf_tim::t_stat_info);
    set(timeouts.coordinated_change, cnf_tim::t_coord_chg);
    set(timeouts.ignore_test, cnf_tim::t_ignore_sst);
    set(timeouts.point_congestion, cnf_tim::tx);
    set(timeouts.subsystem_congestion, cnf_tim::ts);
    set(timeouts.heartbeat, cnf_tim::t_hbt);
    set(timeouts.connect, cnf_tim::tconn);
    set(timeouts.response, cnf_tim::tconn_inc);
    set(timeouts.send_inactivity, cnf_tim::tias);
    set(timeouts.receive_inactivity, cnf_tim::tiar);
    set(timeouts.release, cnf_tim::trel);
    set(timeouts.repeat_release, cnf_tim::trpt_rel);
    set(timeouts.release_interval, cnf_tim::tint);
    set(timeouts.reset, cnf_tim::treset);
    set(timeouts.freeze, cnf_tim::tfr);
    set(timeouts.guard, cnf_tim::tguard);

    // Here 0 is no allowance, in a CNF_TIM that sets anything.
    if (std::ranges::any_of(area, std::identity{}))
        timeouts.broadcast_allowance = cnf_tim::t_bpa.as<Ticks>(area);
    const auto take = [&](Ticks& timer, std::uint8_t name) { timer = options.get(name, timer); };
    take(timeouts.reassembly, SCPXON_T_REASSEMBLY);
    take(timeouts.status_test_step, SCPXON_T_SST_STEP);
    take(timeouts.status_test_most, SCPXON_T_SST_MAX);
    take(timeouts.routing_test, SCPXON_T_SRT);
    take(timeouts.attack, SCPXON_T_ATTACK);
    take(timeouts.decay, SCPXON_T_DECAY);
    take(timeouts.sccp_congestion, SCPXON_T_CON);
    take(timeouts.mtp_restart, SCPXON_T_MTP_RESTART);
    return timeouts;
}

Status set_timers(Node& node, Inbound& message) {
    const Bytes area = message.parameters;
    if (!area.empty() && area.size() < cnf_tim::t_hbt.end()) return Status::bad_length;
    if (cnf_tim::tim_ver.in(area) > 1) return Status::bad_parameter;
    for (const Field& field : std::span{cnf_tim::all}.subspan(1))
        field.set(node.timers, field.in(area));

    const OptionList none{Subject::node};
    const auto own = node.options.find(none.position());
    const Timeouts timeouts = node.engine.context().timeouts =
        timeouts_of(node.timers, own != node.options.end() ? own->second : none);
    if (timeouts.receive_inactivity <= timeouts.send_inactivity)
        node.outbox.warn("T_iar is not above T_ias, so idle connections to a node like this one "
                         "will be released");
    return Status::ok;
}

} // namespace sccp::dsi
