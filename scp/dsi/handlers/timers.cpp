// The timers: CNF_TIM (DSI manual 7.2), the standards' profiles, and those of scp_opt.h.
#include "scp/dsi/handlers/node.hpp"

namespace sccp::dsi {
namespace {

/// Within the ranges of Q.714 C.4, and of T1.112.4 where that recommends no one value.
Timeouts standard_timeouts(bool ansi) {
    Timeouts timeouts;
    timeouts.t_stat_info = ansi ? 300 : 100;
    timeouts.t_sst_step = ansi ? 0 : 300;
    timeouts.t_coord_chg = ansi ? 300 : 900;
    timeouts.t_ignore_sst = ansi ? 300 : 1200;
    timeouts.t_ias = 3000;
    timeouts.t_iar = 12600;
    timeouts.t_guard = 13800;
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
    set(timeouts.t_stat_info, cnf_tim::t_stat_info);
    set(timeouts.t_coord_chg, cnf_tim::t_coord_chg);
    set(timeouts.t_ignore_sst, cnf_tim::t_ignore_sst);
    set(timeouts.t_x, cnf_tim::tx);
    set(timeouts.t_s, cnf_tim::ts);
    set(timeouts.t_hbt, cnf_tim::t_hbt);
    set(timeouts.t_conn_est, cnf_tim::tconn);
    set(timeouts.t_conn_inc, cnf_tim::tconn_inc);
    set(timeouts.t_ias, cnf_tim::tias);
    set(timeouts.t_iar, cnf_tim::tiar);
    set(timeouts.t_rel, cnf_tim::trel);
    set(timeouts.t_repeat_rel, cnf_tim::trpt_rel);
    set(timeouts.t_int, cnf_tim::tint);
    set(timeouts.t_reset, cnf_tim::treset);
    set(timeouts.t_freeze, cnf_tim::tfr);
    set(timeouts.t_guard, cnf_tim::tguard);

    // A T(bpa) of 0 means no allowance, and not the default, unless the whole CNF_TIM is zeros.
    if (std::ranges::any_of(area, std::identity{})) timeouts.t_bpa = cnf_tim::t_bpa.as<Ticks>(area);
    const auto set_from_option = [&](Ticks& timer, std::uint8_t name) {
        timer = options.get(name, timer);
    };
    set_from_option(timeouts.t_reassembly, SCPXON_T_REASSEMBLY);
    set_from_option(timeouts.t_sst_step, SCPXON_T_SST_STEP);
    set_from_option(timeouts.t_sst_max, SCPXON_T_SST_MAX);
    set_from_option(timeouts.t_srt, SCPXON_T_SRT);
    set_from_option(timeouts.t_attack, SCPXON_T_ATTACK);
    set_from_option(timeouts.t_decay, SCPXON_T_DECAY);
    set_from_option(timeouts.t_con, SCPXON_T_CON);
    set_from_option(timeouts.t_mtp_restart, SCPXON_T_MTP_RESTART);
    return timeouts;
}

ConfirmStatus set_timers(Node& node, Inbound& message) {
    const Bytes area = message.parameters;
    if (!area.empty() && area.size() < cnf_tim::t_hbt.end()) return ConfirmStatus::bad_length;
    if (cnf_tim::tim_ver.in(area) > 1) return ConfirmStatus::bad_parameter;
    for (const Field& field : std::span{cnf_tim::all}.subspan(1))
        field.set(node.timers, field.in(area));

    const OptionList none{Subject::node};
    const auto own = node.options.find(none.position());
    const Timeouts timeouts =
        timeouts_of(node.timers, own != node.options.end() ? own->second : none);
    node.engine.set_timeouts(timeouts);
    if (timeouts.t_iar <= timeouts.t_ias)
        node.outbox.warn("T_iar is not above T_ias, so idle connections to a node like this one "
                         "will be released");
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
