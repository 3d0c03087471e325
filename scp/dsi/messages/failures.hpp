// How each routing failure appears in the statistics (DSI manual 7.15), in selective traces (7.25)
// and in maintenance events (7.26).
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/engine/core/failure.hpp"

#include <array>

namespace sccp::dsi {

struct FailureReport {
    Reason reason;
    std::uint8_t event;
    std::uint8_t cause; ///< in the event; not always the return cause that is sent
    std::uint8_t length;
    std::optional<std::uint8_t> selective_trace;
    Field statistic;
    std::string_view text;
};

constexpr FailureReport syntax_error_report(Reason reason, std::string_view text) {
    return {reason, SCPEV_STX_ERR, 0, 0, SCPt_maint_stx, r_stats::stx_err, text};
}

// clang-format off
inline constexpr std::array<FailureReport, reason_count> failure_reports{{
    {Reason::no_rule_for_kind,            SCPEV_RTF_TTYPE,      0, 1, SCPt_maint_rtf_ttype,    r_stats::rtf_ttype,    "no rule is for this form, TT, NP and NAI"},
    {Reason::no_rule_for_digits,          SCPEV_RTF_TVAL,       1, 1, SCPt_maint_rtf_tval,     r_stats::rtf_tval,     "no rule matches the digits"},
    {Reason::translation_error,           SCPEV_RTF_UNKNOWN,    7, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "the translation loops, lacks an SSN or has over 32 digits"},
    {Reason::hop_counter,                 SCPEV_RTF_UNKNOWN,    8, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "the hop counter ran out"},
    {Reason::unknown_point,               SCPEV_RTF_NET_FAIL,   5, 5, {},                      r_stats::rtf_net_fail, "the point code is not configured"},
    {Reason::point_prohibited,            SCPEV_RTF_NET_FAIL, 245, 5, {},                      r_stats::rtf_net_fail, "the point is inaccessible"},
    {Reason::point_congested,             SCPEV_RTF_NET_CONG,   6, 7, {},                      r_stats::rtf_net_cong, "the point is congested"},
    {Reason::remote_subsystem_prohibited, SCPEV_RTF_SS_FAIL,    3, 5, {},                      r_stats::rtf_ss_fail,  "the remote subsystem is out of service"},
    {Reason::remote_subsystem_congested,  SCPEV_RTF_SS_CONG,    2, 7, {},                      r_stats::rtf_ss_cong,  "the remote subsystem is congested"},
    {Reason::unequipped,                  SCPEV_RTF_UU,         4, 5, {},                      r_stats::rtf_uu,       "the local subsystem is not configured"},
    {Reason::local_subsystem_prohibited,  SCPEV_RTF_SS_FAIL,  243, 5, {},                      r_stats::rtf_ss_fail,  "the local subsystem is not in service"},
    {Reason::local_subsystem_congested,   SCPEV_RTF_SS_CONG,  242, 7, {},                      r_stats::rtf_ss_cong,  "the local subsystem is congested"},
    {Reason::above_max_sif,               SCPEV_RTF_SIF_ERR,  252, 1, SCPt_maint_rtf_sif,      r_stats::rtf_sif_err,  "the message is above max_sif"},
    {Reason::too_long,                    SCPEV_RTF_TOO_LONG, 253, 1, SCPt_maint_rtf_too_long, r_stats::rtf_too_long, "the message is too long"},
    {Reason::cannot_reassemble,           SCPEV_RTF_CANNOT_REASSEMBLY, 10, 6, {},              r_stats::rtf_no_reass, "reassembly is off, or has no room"},
    {Reason::reassembly_failed,           SCPEV_RTF_CANNOT_REASSEMBLY, 10, 6, {},              r_stats::rtf_no_reass, "a segment was late, missing or out of order"},
    {Reason::refused,                     SCPEV_RTF_UNKNOWN,  250, 1, {},                      r_stats::rtf_unknown,  "a rule refuses it"},
    {Reason::dropped,                     SCPEV_RTF_UNKNOWN,  255, 1, {},                      r_stats::rtf_unknown,  "a rule drops it"},
    {Reason::sccp_unavailable,            SCPEV_RTF_NET_FAIL,  11, 5, {},                      r_stats::rtf_net_fail, "SCCP at the point is unavailable"},
    {Reason::restricted,                  SCPEV_RTF_NET_CONG, 246, 7, {},                      r_stats::rtf_net_cong, "its importance is too low for the point's congestion"},
    {Reason::incompatible,                SCPEV_RTF_UNKNOWN,  251, 5, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "the point would not understand it"},
    {Reason::segmentation_failed,         SCPEV_RTF_TOO_LONG,  14, 5, SCPt_maint_rtf_too_long, r_stats::rtf_too_long, "the LUDT has no segmentation reference, or needs over 16 segments"},
    {Reason::message_change,              SCPEV_RTF_UNKNOWN,  247, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "its message type interworking parameter is not valid"},
    {Reason::invalid_ins,                 SCPEV_RTF_UNKNOWN,  248, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "its INS parameter is not valid, or cannot be obeyed"},
    {Reason::invalid_isni,                SCPEV_RTF_UNKNOWN,  249, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "its ISNI parameter is not valid"},
    {Reason::isni_routing,                SCPEV_RTF_UNKNOWN,  252, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "there is no way to the network that its ISNI names"},
    {Reason::isni_redundant,              SCPEV_RTF_UNKNOWN,  253, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "its ISNI names this network twice running"},
    {Reason::isni_full,                   SCPEV_RTF_UNKNOWN,  254, 1, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "its ISNI has no room for this network"},
    {Reason::foreign_calling,             SCPEV_RTF_UNKNOWN,  244, 5, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "to change networks it needs a calling title, or as a CR num_ic"},
    {Reason::no_queue,                    SCPEV_RTF_UNKNOWN,  240, 5, SCPt_maint_rtf_unknown,  r_stats::rtf_unknown,  "the user or MTP module has no queue: it needs a LOCAL line in system.txt"},
    {Reason::no_long_buffers,             SCPEV_RTF_TOO_LONG, 241, 1, SCPt_maint_rtf_too_long, r_stats::rtf_too_long, "it does not fit in a GCT message: above 320 octets it needs NUM_LMSGS in system.txt"},
    {Reason::loading,                     SCPEV_RTF_UNKNOWN,   11, 1, {},                      r_stats::rtf_unknown,  "the configuration is still being loaded"},
    syntax_error_report(Reason::unknown_type,       "syntax error: the message type is unknown"),
    syntax_error_report(Reason::truncated,          "syntax error: the message ends inside a parameter"),
    syntax_error_report(Reason::bad_pointer,        "syntax error: a pointer leads outside the message's parameters"),
    syntax_error_report(Reason::overlap,            "syntax error: two parameters overlap"),
    syntax_error_report(Reason::bad_length,         "syntax error: a parameter has a length that it may not have"),
    syntax_error_report(Reason::bad_address,        "syntax error: an address is not what its indicator announces"),
    syntax_error_report(Reason::bad_class,          "syntax error: the protocol class does not suit the message type"),
    syntax_error_report(Reason::bad_label,          "syntax error: the routing label is cut short, or the service indicator is not SCCP"),
    syntax_error_report(Reason::long_not_offered,   "syntax error: LUDT and LUDTS are not switched on for that point"),
    syntax_error_report(Reason::unroutable_address, "syntax error: the called party address lacks the SSN or global title that it is routed on"),
    syntax_error_report(Reason::bad_scmg,           "syntax error: the SCCP management message is cut short, or of an unknown type"),
    syntax_error_report(Reason::empty_data,         "syntax error: the user data is empty"),
}};
// clang-format on

static_assert([] {
    for (std::size_t i = 0; i < reason_count; ++i)
        if (raw(failure_reports[i].reason) != i) return false;
    return true;
}());

} // namespace sccp::dsi
