// Each counter, once: its name, its help text, and where the module keeps it. The module fills its
// answers from these tables, and sccpctl makes its stats and metrics from them.
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/engine/core/counters.hpp"

namespace sccp::dsi {

/// A counter that is a field of a message. It has the field's name.
template <typename Owner>
struct FieldCounter {
    Field field;
    std::string_view help;
    std::uint64_t Owner::*value = nullptr;
};

/// Messages that the module has not sent.
struct Losses {
    std::uint64_t no_buffer = 0;
    std::uint64_t not_sent = 0;
    std::uint64_t held_back = 0;
    std::uint64_t shed = 0;
    std::uint64_t at_restart = 0;
    std::uint64_t unconfigured = 0;
};

/// The counters of a signalling point or a subsystem, with its gauges.
struct ResourceReading : ResourceCounters {
    std::uint64_t connections = 0;
    std::uint64_t restriction = 0;
    std::uint64_t sccp_status = 0;
};

enum class CounterKind : std::uint8_t { count, gauge };
inline constexpr unsigned of_point = 1U << SCP_SSRT_RSP, of_remote = 1U << SCP_SSRT_RSS,
                          of_local = 1U << SCP_SSRT_LSS, of_all = of_point | of_remote | of_local;

struct ResourceCounter {
    std::string_view name;
    unsigned resource_types; ///< a bit for each SCP_SSRT_ that has this counter
    std::uint64_t ResourceReading::*value;
    std::string_view help;
    CounterKind kind = CounterKind::count;

    [[nodiscard]] bool applies_to(std::uint32_t type) const {
        return (resource_types >> type & 1U) != 0;
    }
};

// clang-format off
/// For SCP_MSG_R_STATS. A row with no value is the sum of the failures that failures.hpp gives it.
inline constexpr FieldCounter<NodeCounters> node_counters[]{
    {r_stats::num_msg, "Messages handled", &NodeCounters::handled},
    {r_stats::lss_msg, "Messages for local subsystems", &NodeCounters::for_local_users},
    {r_stats::num_gtt, "Messages that needed a translation", &NodeCounters::translated},
    {r_stats::txm_cl0, "Class 0 messages sent", &NodeCounters::class0_sent},
    {r_stats::txm_cl1, "Class 1 messages sent", &NodeCounters::class1_sent},
    {r_stats::rxm_cl0, "Class 0 messages received", &NodeCounters::class0_received},
    {r_stats::rxm_cl1, "Class 1 messages received", &NodeCounters::class1_received},
    {r_stats::udts_tx, "Messages returned to their senders", &NodeCounters::service_sent},
    {r_stats::udts_rx, "Messages that came back", &NodeCounters::service_received},
    {r_stats::rtf_ttype, "Not routed: no rule for that kind of title"},
    {r_stats::rtf_tval, "Not routed: no rule for the digits"},
    {r_stats::rtf_net_fail, "Not routed: point unknown or inaccessible"},
    {r_stats::rtf_net_cong, "Not routed: point congested"},
    {r_stats::rtf_ss_fail, "Not routed: subsystem out of service"},
    {r_stats::rtf_ss_cong, "Not routed: subsystem congested"},
    {r_stats::rtf_uu, "Not routed: subsystem not configured"},
    {r_stats::rtf_sif_err, "Not routed: above max_sif"},
    {r_stats::rtf_too_long, "Not routed: too long"},
    {r_stats::rtf_no_reass, "Not routed: could not be reassembled"},
    {r_stats::rtf_unknown, "Not routed: hop counter, faulty translation or another cause"},
    {r_stats::stx_err, "Syntax errors"},
    {r_stats::sor_grant, "Requests to leave service that were granted", &NodeCounters::withdrawals_granted},
    {r_stats::sor_deny, "Requests to leave service that were denied", &NodeCounters::withdrawals_denied},
};

/// For SCPX_MSG_R_LOSSES.
inline constexpr FieldCounter<Losses> loss_counters[]{
    {losses::no_buffer, "Events that found no buffer, and messages too long for any", &Losses::no_buffer},
    {losses::not_sent, "Messages that GCT_send refused", &Losses::not_sent},
    {losses::held_back, "Events and traces withheld from a slow reader", &Losses::held_back},
    {losses::shed, "Messages refused because a module's backlog was full", &Losses::shed},
    {losses::at_restart, "Messages that were waiting in sccp when it last died", &Losses::at_restart},
    {losses::unconfigured, "Messages that came before any configuration", &Losses::unconfigured},
};

/// For SCPX_MSG_R_COUNTS, whose answer has them in this order. So a new row goes last.
inline constexpr ResourceCounter resource_counters[]{
    {"sent", of_point | of_local, &ResourceReading::sent, "Messages to the point, or from the subsystem"},
    {"received", of_point | of_local, &ResourceReading::received, "Messages from the point, or to the subsystem"},
    {"octets_sent", of_point | of_local, &ResourceReading::octets_sent, "Their octets: of the MSU, or of the user data"},
    {"octets_received", of_point | of_local, &ResourceReading::octets_received, "Their octets: of the MSU, or of the user data"},
    {"failed", of_all, &ResourceReading::failed, "Messages for it that could not go there"},
    {"congestion_returned", of_all, &ResourceReading::congestion_returned, "Of those, the ones returned because it was congested"},
    {"congestion_discarded", of_all, &ResourceReading::congestion_discarded, "Of those, the ones discarded because it was congested"},
    {"own_returned", of_local, &ResourceReading::own_returned, "Its own messages that met congestion and were returned"},
    {"own_discarded", of_local, &ResourceReading::own_discarded, "Its own messages that met congestion and were discarded"},
    {"withdrawals_granted", of_local, &ResourceReading::withdrawals_granted, "Its requests to leave service that were granted"},
    {"withdrawals_denied", of_local, &ResourceReading::withdrawals_denied, "Its requests to leave service that were denied"},
    {"to_backup", of_local, &ResourceReading::sent_to_backup, "Messages for it that a rule gave to a backup"},
    {"connections", of_local, &ResourceReading::connections, "Its open connections", CounterKind::gauge},
    {"restriction", of_point, &ResourceReading::restriction, "Its restriction level", CounterKind::gauge},
    {"sccp_status", of_point, &ResourceReading::sccp_status, "Its SCCP: 0 available, 1 unknown, 2 unequipped, 3 inaccessible", CounterKind::gauge},
};
// clang-format on

} // namespace sccp::dsi
