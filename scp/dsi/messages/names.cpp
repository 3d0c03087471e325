// The tables of mnemonics.
#include "scp/dsi/messages/names.hpp"

#include "scp/dsi/messages/failures.hpp"

namespace sccp::dsi {

std::string_view maintenance_event_name(std::uint8_t code) {
    switch (code) {
    case SCPEV_RTF_TTYPE: return "SCPEV_RTF_TTYPE";
    case SCPEV_RTF_TVAL: return "SCPEV_RTF_TVAL";
    case SCPEV_RTF_NET_FAIL: return "SCPEV_RTF_NET_FAIL";
    case SCPEV_RTF_NET_CONG: return "SCPEV_RTF_NET_CONG";
    case SCPEV_RTF_SS_FAIL: return "SCPEV_RTF_SS_FAIL";
    case SCPEV_RTF_SS_CONG: return "SCPEV_RTF_SS_CONG";
    case SCPEV_RTF_UU: return "SCPEV_RTF_UU";
    case SCPEV_RTF_SIF_ERR: return "SCPEV_RTF_SIF_ERR";
    case SCPEV_RTF_TOO_LONG: return "SCPEV_RTF_TOO_LONG";
    case SCPEV_RTF_UNKNOWN: return "SCPEV_RTF_UNKNOWN";
    case SCPEV_STX_ERR: return "SCPEV_STX_ERR";
    case SCPEV_SOR_GRANT: return "SCPEV_SOR_GRANT";
    case SCPEV_SOR_DENY: return "SCPEV_SOR_DENY";
    case SCPEV_CONN_FAIL: return "SCPEV_CONN_FAIL";
    case SCPEV_RESET_FAIL: return "SCPEV_RESET_FAIL";
    case SCPEV_RESTART_IND: return "SCPEV_RESTART_IND";
    case SCPEV_RTF_CANNOT_REASSEMBLY: return "SCPEV_RTF_CANNOT_REASSEMBLY";
    case SCPEV_CO_NOT_CONFIGURED: return "SCPEV_CO_NOT_CONFIGURED";
    case SCPEV_SMB_PARTNER_ONLINE: return "SCPEV_SMB_PARTNER_ONLINE";
    case SCPEV_SMB_PARTNER_OFFLINE: return "SCPEV_SMB_PARTNER_OFFLINE";
    default: return {};
    }
}

std::string_view software_event_name(std::uint8_t code) {
    switch (code) {
    case SCPSWE_SCPM_LOW: return "SCPSWE_SCPM_LOW";
    case SCPSWE_NO_SCPM: return "SCPSWE_NO_SCPM";
    case SCPSWE_BAD_MSG: return "SCPSWE_BAD_MSG";
    case SCPSWE_TX_FMT_ERR: return "SCPSWE_TX_FMT_ERR";
    case SCPSWE_TIM_START_ERR: return "SCPSWE_TIM_START_ERR";
    case SCPSWE_FMT_ERR: return "SCPSWE_FMT_ERR";
    case SCPSWE_TALLOC_ERR: return "SCPSWE_TALLOC_ERR";
    case SCPSWE_UC_ERROR: return "SCPSWE_UC_ERROR";
    case SCPSWE_IC_ERROR: return "SCPSWE_IC_ERROR";
    case SCPSWE_DATA_ERROR: return "SCPSWE_DATA_ERROR";
    case SCPSWE_EDATA_ERROR: return "SCPSWE_EDATA_ERROR";
    case SCPSWE_UC_CONG: return "SCPSWE_UC_CONG";
    case SCPSWE_UC_ABMT: return "SCPSWE_UC_ABMT";
    case SCPSWE_IC_CONG: return "SCPSWE_IC_CONG";
    case SCPSWE_IC_ABMT: return "SCPSWE_IC_ABMT";
    case SCPSWE_DATA_CONG: return "SCPSWE_DATA_CONG";
    case SCPSWE_DATA_ABMT: return "SCPSWE_DATA_ABMT";
    case SCPSWE_EDATA_CONG: return "SCPSWE_EDATA_CONG";
    case SCPSWE_EDATA_ABMT: return "SCPSWE_EDATA_ABMT";
    case SCPSWE_UNREC_PARM_DISCARDED: return "SCPSWE_UNREC_PARM_DISCARDED";
    default: return {};
    }
}

std::string_view status_name(std::uint8_t code) {
    switch (code) {
    case SCPE_BAD_ID: return "SCPE_BAD_ID";
    case SCPE_BAD_MSG: return "SCPE_BAD_MSG";
    case SCPE_BAD_PARAM: return "SCPE_BAD_PARAM";
    case SCPE_NO_RESOURCES: return "SCPE_NO_RESOURCES";
    case SCPE_INVALID_NC: return "SCPE_INVALID_NC";
    case SCPE_BAD_MSG_LEN: return "SCPE_BAD_MSG_LEN";
    default: return {};
    }
}

std::string_view primitive_name(std::uint8_t type) {
    static constexpr std::array<std::string_view, SCPPT_N_UDTS_REQ + 1> names{
        "",
        "N-UNITDATA request",
        "N-UNITDATA indication",
        "N-NOTICE indication",
        "N-CONNECT request",
        "N-CONNECT indication",
        "N-CONNECT response",
        "N-CONNECT confirmation",
        "N-DATA request",
        "N-DATA indication",
        "N-EXPEDITED-DATA request",
        "N-EXPEDITED-DATA indication",
        "N-RESET request",
        "N-RESET indication",
        "N-RESET response",
        "N-RESET confirmation",
        "N-DISCONNECT request",
        "N-DISCONNECT indication",
        "N-INFORM request",
        "N-INFORM indication",
        "REQUEST type 1",
        "REPLY",
        "REQUEST type 2",
        "N-UDTS request"};
    if (type == SCPXPT_N_INACT_IND) return "inactivity indication";
    if (type == SCPXPT_N_INACT_RESP) return "inactivity response";
    return type < names.size() ? names[type] : "";
}

std::string_view parameter_name(std::uint8_t name) {
    // clang-format off
    static constexpr std::array<std::string_view, SCPPN_RIID + 1> names{
        /*  0 */ "", "return_option", "sequence_control", "priority",
        /*  4 */ "calling", "called", "data", "return_cause",
        /*  8 */ "target", "primary", "backup", "hop_counter",
        /* 12 */ "expedited_data", "class", "flow_control", "credit",
        /* 16 */ "responding", "reset_reason", "disconnect_reason", "connection_id",
        /* 20 */ "confirmation_selection", "confirmation_request", "originator", "source_reference",
        /* 24 */ "opc", "reply_request", "refusal", "more_data",
        /* 28 */ "mask", "segmentation", "label", "network_context",
        /* 32 */ "primary_table", "backup_table", "dtid", "importance",
        /* 36 */ "source_mode", "message_source", "options", "riid",
    };
    // clang-format on
    if (name == SCPXPN_GTT_SHORTEST_MATCH) return "shortest_match";
    if (name == SCPXPN_INFORM_REASON) return "inform_reason";
    if (name == SCPXPN_GTT_ORDER) return "order";
    if (name == SCPXPN_POINT) return "point";
    if (name == SCPXPN_ISNI) return "isni";
    if (name == SCPXPN_INS) return "ins";
    if (name == SCPXPN_INTERWORKING) return "interworking";
    return name < names.size() ? names[name] : "";
}

std::string_view failure_text(std::uint8_t event, std::uint8_t cause) {
    // Two reasons share this event and its cause.
    if (event == SCPEV_RTF_CANNOT_REASSEMBLY) return "the segments cannot be reassembled";
    for (const FailureReport& report : failure_reports)
        if (report.event == event && report.cause == cause) return report.text;
    return "unknown";
}

} // namespace sccp::dsi
