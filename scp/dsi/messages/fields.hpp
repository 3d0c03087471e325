// The fields of the DSI messages that have a fixed layout. The module and the tools both use these.
#pragma once

#include "gct/base/field.hpp"
#include "mtp_inc.h"
#include "sccp/types.hpp"
#include "scp_ext.h"

#include <array>
#include <string_view>

namespace sccp::dsi {

using gct::Field;

namespace config {
inline constexpr Field cnf_ver{SCPMO_CONFIG_cnf_ver, SCPMS_CONFIG_cnf_ver, "cnf_ver"};
inline constexpr Field sio{SCPMO_CONFIG_sio, SCPMS_CONFIG_sio, "sio"};
inline constexpr Field options{SCPMO_CONFIG_options, SCPMS_CONFIG_options, "options"};
inline constexpr Field mtp_id{SCPMO_CONFIG_mtp_id, SCPMS_CONFIG_mtp_id, "mtp_id"};
inline constexpr Field mngt_id{SCPMO_CONFIG_mngt_id, SCPMS_CONFIG_mngt_id, "mngt_id"};
inline constexpr Field maint_id{SCPMO_CONFIG_maint_id, SCPMS_CONFIG_maint_id, "maint_id"};
inline constexpr Field point_code{SCPMO_CONFIG_point_code, SCPMS_CONFIG_point_code, "point_code"};
inline constexpr Field max_sif{SCPMO_CONFIG_max_sif, SCPMS_CONFIG_max_sif, "max_sif"};
inline constexpr Field sccp_instance{SCPMO_CONFIG_sccp_instance, SCPMS_CONFIG_sccp_instance,
                                     "sccp_instance"};
inline constexpr Field smb_id{SCPMO_CONFIG_smb_id, SCPMS_CONFIG_smb_id, "smb_id"};
inline constexpr Field smb_flags{SCPMO_CONFIG_smb_flags, SCPMS_CONFIG_smb_flags, "smb_flags"};
inline constexpr Field num_uc{SCPMO_CONFIG_num_uc, SCPMS_CONFIG_num_uc, "num_uc"};
inline constexpr Field uc_onset{SCPMO_CONFIG_uc_onset, SCPMS_CONFIG_uc_onset, "uc_onset"};
inline constexpr Field uc_abmt{SCPMO_CONFIG_uc_abmt, SCPMS_CONFIG_uc_abmt, "uc_abmt"};
inline constexpr Field num_ic{SCPMO_CONFIG_num_ic, SCPMS_CONFIG_num_ic, "num_ic"};
inline constexpr Field ic_onset{SCPMO_CONFIG_ic_onset, SCPMS_CONFIG_ic_onset, "ic_onset"};
inline constexpr Field ic_abmt{SCPMO_CONFIG_ic_abmt, SCPMS_CONFIG_ic_abmt, "ic_abmt"};
inline constexpr Field num_data{SCPMO_CONFIG_num_data, SCPMS_CONFIG_num_data, "num_data"};
inline constexpr Field data_onset{SCPMO_CONFIG_data_onset, SCPMS_CONFIG_data_onset, "data_onset"};
inline constexpr Field data_abmt{SCPMO_CONFIG_data_abmt, SCPMS_CONFIG_data_abmt, "data_abmt"};
inline constexpr Field num_edata{SCPMO_CONFIG_num_edata, SCPMS_CONFIG_num_edata, "num_edata"};
inline constexpr Field edata_onset{SCPMO_CONFIG_edata_onset, SCPMS_CONFIG_edata_onset,
                                   "edata_onset"};
inline constexpr Field edata_abmt{SCPMO_CONFIG_edata_abmt, SCPMS_CONFIG_edata_abmt, "edata_abmt"};
inline constexpr Field ext_options{SCPMO_CONFIG_ext_options, SCPMS_CONFIG_ext_options,
                                   "ext_options"};
inline constexpr Field base_id{SCPMO_CONFIG_base_id, SCPMS_CONFIG_base_id, "base_id"};
inline constexpr Field top_id{SCPMO_CONFIG_top_id, SCPMS_CONFIG_top_id, "top_id"};
inline constexpr Field min_id{SCPMO_CONFIG_min_id, SCPMS_CONFIG_min_id, "min_id"};
inline constexpr Field max_id{SCPMO_CONFIG_max_id, SCPMS_CONFIG_max_id, "max_id"};
inline constexpr Field isup_id{SCPMO_CONFIG_isup_id, SCPMS_CONFIG_isup_id, "isup_id"};
inline constexpr Field nc{SCPMO_CONFIG_nc, SCPMS_CONFIG_nc, "nc"};
inline constexpr Field hop_counter{SCPMO_CONFIG_hop_counter, SCPMS_CONFIG_hop_counter,
                                   "hop_counter"};
inline constexpr Field error_offset{SCPMO_CONFIG_error_offset, SCPMS_CONFIG_error_offset,
                                    "error_offset"};
inline constexpr Field trace_id{SCPMO_CONFIG_trace_id, SCPMS_CONFIG_trace_id, "trace_id"};
inline constexpr Field gtt_separator{SCPMO_CONFIG_gtt_separator, SCPMS_CONFIG_gtt_separator,
                                     "gtt_separator"};
inline constexpr Field ext2_options{SCPMO_CONFIG_ext2_options, SCPMS_CONFIG_ext2_options,
                                    "ext2_options"};
inline constexpr std::array all{cnf_ver,     sio,          options,    mtp_id,        mngt_id,
                                maint_id,    point_code,   max_sif,    sccp_instance, smb_id,
                                smb_flags,   num_uc,       uc_onset,   uc_abmt,       num_ic,
                                ic_onset,    ic_abmt,      num_data,   data_onset,    data_abmt,
                                num_edata,   edata_onset,  edata_abmt, ext_options,   base_id,
                                top_id,      min_id,       max_id,     isup_id,       nc,
                                hop_counter, error_offset, trace_id,   gtt_separator, ext2_options};
} // namespace config

namespace cnf_ssr {
inline constexpr Field cnf_ver{SCPMO_CNF_SSR_cnf_ver, SCPMS_CNF_SSR_cnf_ver, "cnf_ver"};
inline constexpr Field ssr_type{SCPMO_CNF_SSR_ssr_type, SCPMS_CNF_SSR_ssr_type, "ssr_type"};
inline constexpr Field module_id{SCPMO_CNF_SSR_module_id, SCPMS_CNF_SSR_module_id, "module_id"};
inline constexpr Field mult_ind{SCPMO_CNF_SSR_mult_ind, SCPMS_CNF_SSR_mult_ind, "mult_ind"};
inline constexpr Field spc{SCPMO_CNF_SSR_spc, SCPMS_CNF_SSR_spc, "spc"};
inline constexpr Field ssn{SCPMO_CNF_SSR_ssn, SCPMS_CNF_SSR_ssn, "ssn"};
inline constexpr Field mgmt_id{SCPMO_CNF_SSR_mgmt_id, SCPMS_CNF_SSR_mgmt_id, "mgmt_id"};
inline constexpr Field ssr_flags{SCPMO_CNF_SSR_ssr_flags, SCPMS_CNF_SSR_ssr_flags, "ssr_flags"};
inline constexpr Field pc_mask{SCPMO_CNF_SSR_pc_mask, SCPMS_CNF_SSR_pc_mask, "pc_mask"};
inline constexpr Field sio{SCPMO_CNF_SSR_sio, SCPMS_CNF_SSR_sio, "sio"};
inline constexpr Field riid{SCPMO_CNF_SSR_riid, SCPMS_CNF_SSR_riid, "riid"};
inline constexpr std::array all{cnf_ver, ssr_type,  module_id, mult_ind, spc, ssn,
                                mgmt_id, ssr_flags, pc_mask,   sio,      riid};
} // namespace cnf_ssr

namespace add_conc {
inline constexpr Field cnf_ver{SCPMO_ADD_CONC_cnf_ver, SCPMS_ADD_CONC_cnf_ver, "cnf_ver"};
inline constexpr Field ssr_type{SCPMO_ADD_CONC_ssr_type, SCPMS_ADD_CONC_ssr_type, "ssr_type"};
inline constexpr Field ssr_spc{SCPMO_ADD_CONC_ssr_spc, SCPMS_ADD_CONC_ssr_spc, "ssr_spc"};
inline constexpr Field ssr_ssn{SCPMO_ADD_CONC_ssr_ssn, SCPMS_ADD_CONC_ssr_ssn, "ssr_ssn"};
inline constexpr Field conc_type{SCPMO_ADD_CONC_conc_type, SCPMS_ADD_CONC_conc_type, "conc_type"};
inline constexpr Field conc_spc{SCPMO_ADD_CONC_conc_spc, SCPMS_ADD_CONC_conc_spc, "conc_spc"};
inline constexpr Field conc_ssn{SCPMO_ADD_CONC_conc_ssn, SCPMS_ADD_CONC_conc_ssn, "conc_ssn"};
inline constexpr std::array all{cnf_ver, ssr_type, ssr_spc, ssr_ssn, conc_type, conc_spc, conc_ssn};
} // namespace add_conc

namespace cnf_tim {
inline constexpr Field tim_ver{SCPMO_CNF_TIM_tim_ver, SCPMS_CNF_TIM_tim_ver, "tim_ver"};
inline constexpr Field t_stat_info{SCPMO_CNF_TIM_T_stat_info, SCPMS_CNF_TIM_T_stat_info,
                                   "t_stat_info"};
inline constexpr Field t_coord_chg{SCPMO_CNF_TIM_T_coord_chg, SCPMS_CNF_TIM_T_coord_chg,
                                   "t_coord_chg"};
inline constexpr Field t_ignore_sst{SCPMO_CNF_TIM_T_ignore_sst, SCPMS_CNF_TIM_T_ignore_sst,
                                    "t_ignore_sst"};
inline constexpr Field tx{SCPMO_CNF_TIM_Tx, SCPMS_CNF_TIM_Tx, "tx"};
inline constexpr Field ts{SCPMO_CNF_TIM_Ts, SCPMS_CNF_TIM_Ts, "ts"};
inline constexpr Field t_hbt{SCPMO_CNF_TIM_T_hbt, SCPMS_CNF_TIM_T_hbt, "t_hbt"};
inline constexpr Field t_bpa{SCPMO_CNF_TIM_T_bpa, SCPMS_CNF_TIM_T_bpa, "t_bpa"};
inline constexpr Field tconn{SCPMO_CNF_TIM_Tconn, SCPMS_CNF_TIM_Tconn, "tconn"};
inline constexpr Field tias{SCPMO_CNF_TIM_Tias, SCPMS_CNF_TIM_Tias, "tias"};
inline constexpr Field tiar{SCPMO_CNF_TIM_Tiar, SCPMS_CNF_TIM_Tiar, "tiar"};
inline constexpr Field trel{SCPMO_CNF_TIM_Trel, SCPMS_CNF_TIM_Trel, "trel"};
inline constexpr Field trpt_rel{SCPMO_CNF_TIM_Trpt_rel, SCPMS_CNF_TIM_Trpt_rel, "trpt_rel"};
inline constexpr Field tint{SCPMO_CNF_TIM_Tint, SCPMS_CNF_TIM_Tint, "tint"};
inline constexpr Field treset{SCPMO_CNF_TIM_Treset, SCPMS_CNF_TIM_Treset, "treset"};
inline constexpr Field tfr{SCPMO_CNF_TIM_Tfr, SCPMS_CNF_TIM_Tfr, "tfr"};
inline constexpr Field tconn_inc{SCPMO_CNF_TIM_Tconn_inc, SCPMS_CNF_TIM_Tconn_inc, "tconn_inc"};
inline constexpr Field tguard{SCPMO_CNF_TIM_Tguard, SCPMS_CNF_TIM_Tguard, "tguard"};
inline constexpr std::array all{
    tim_ver, t_stat_info, t_coord_chg, t_ignore_sst, tx,   ts,     t_hbt, t_bpa,     tconn,
    tias,    tiar,        trel,        trpt_rel,     tint, treset, tfr,   tconn_inc, tguard};
} // namespace cnf_tim

namespace glst {
inline constexpr Field options{SCPMO_GLST_options, SCPMS_GLST_options, "options"};
inline constexpr Field num_pc{SCPMO_GLST_num_pc, SCPMS_GLST_num_pc, "num_pc"};
inline constexpr Field dpc{SCPMO_GLST_dpc, SCPMS_GLST_dpc, "dpc"};
inline constexpr std::array all{options, num_pc, dpc};
} // namespace glst

namespace r_stats {
inline constexpr Field version{SCPMO_R_STATS_version, SCPMS_R_STATS_version, "version"};
inline constexpr Field rtf_ttype{SCPMO_R_STATS_rtf_ttype, SCPMS_R_STATS_rtf_ttype, "rtf_ttype"};
inline constexpr Field rtf_tval{SCPMO_R_STATS_rtf_tval, SCPMS_R_STATS_rtf_tval, "rtf_tval"};
inline constexpr Field rtf_net_fail{SCPMO_R_STATS_rtf_net_fail, SCPMS_R_STATS_rtf_net_fail,
                                    "rtf_net_fail"};
inline constexpr Field rtf_net_cong{SCPMO_R_STATS_rtf_net_cong, SCPMS_R_STATS_rtf_net_cong,
                                    "rtf_net_cong"};
inline constexpr Field rtf_ss_fail{SCPMO_R_STATS_rtf_ss_fail, SCPMS_R_STATS_rtf_ss_fail,
                                   "rtf_ss_fail"};
inline constexpr Field rtf_ss_cong{SCPMO_R_STATS_rtf_ss_cong, SCPMS_R_STATS_rtf_ss_cong,
                                   "rtf_ss_cong"};
inline constexpr Field rtf_uu{SCPMO_R_STATS_rtf_uu, SCPMS_R_STATS_rtf_uu, "rtf_uu"};
inline constexpr Field rtf_sif_err{SCPMO_R_STATS_rtf_sif_err, SCPMS_R_STATS_rtf_sif_err,
                                   "rtf_sif_err"};
inline constexpr Field rtf_too_long{SCPMO_R_STATS_rtf_too_long, SCPMS_R_STATS_rtf_too_long,
                                    "rtf_too_long"};
inline constexpr Field rtf_unknown{SCPMO_R_STATS_rtf_unknown, SCPMS_R_STATS_rtf_unknown,
                                   "rtf_unknown"};
inline constexpr Field stx_err{SCPMO_R_STATS_stx_err, SCPMS_R_STATS_stx_err, "stx_err"};
inline constexpr Field sor_grant{SCPMO_R_STATS_sor_grant, SCPMS_R_STATS_sor_grant, "sor_grant"};
inline constexpr Field sor_deny{SCPMO_R_STATS_sor_deny, SCPMS_R_STATS_sor_deny, "sor_deny"};
inline constexpr Field udts_tx{SCPMO_R_STATS_udts_tx, SCPMS_R_STATS_udts_tx, "udts_tx"};
inline constexpr Field udts_rx{SCPMO_R_STATS_udts_rx, SCPMS_R_STATS_udts_rx, "udts_rx"};
inline constexpr Field num_msg{SCPMO_R_STATS_num_msg, SCPMS_R_STATS_num_msg, "num_msg"};
inline constexpr Field lss_msg{SCPMO_R_STATS_lss_msg, SCPMS_R_STATS_lss_msg, "lss_msg"};
inline constexpr Field num_gtt{SCPMO_R_STATS_num_gtt, SCPMS_R_STATS_num_gtt, "num_gtt"};
inline constexpr Field txm_cl0{SCPMO_R_STATS_txm_cl0, SCPMS_R_STATS_txm_cl0, "txm_cl0"};
inline constexpr Field txm_cl1{SCPMO_R_STATS_txm_cl1, SCPMS_R_STATS_txm_cl1, "txm_cl1"};
inline constexpr Field rxm_cl0{SCPMO_R_STATS_rxm_cl0, SCPMS_R_STATS_rxm_cl0, "rxm_cl0"};
inline constexpr Field rxm_cl1{SCPMO_R_STATS_rxm_cl1, SCPMS_R_STATS_rxm_cl1, "rxm_cl1"};
inline constexpr Field rtf_no_reass{SCPMO_R_STATS_rtf_no_reass, SCPMS_R_STATS_rtf_no_reass,
                                    "rtf_no_reass"};
inline constexpr Field period{SCPMO_R_STATS_period, SCPMS_R_STATS_period, "period"};
inline constexpr std::array all{version,     rtf_ttype,   rtf_tval,  rtf_net_fail, rtf_net_cong,
                                rtf_ss_fail, rtf_ss_cong, rtf_uu,    rtf_sif_err,  rtf_too_long,
                                rtf_unknown, stx_err,     sor_grant, sor_deny,     udts_tx,
                                udts_rx,     num_msg,     lss_msg,   num_gtt,      txm_cl0,
                                txm_cl1,     rxm_cl0,     rxm_cl1,   rtf_no_reass, period};
} // namespace r_stats

namespace ssr_stats {
inline constexpr Field version{SCPMO_RS_SSR_version, SCPMS_RS_SSR_version, "version"};
inline constexpr Field ssr_type{SCPMO_RS_SSR_ssr_type, SCPMS_RS_SSR_ssr_type, "ssr_type"};
inline constexpr Field spc{SCPMO_RS_SSR_spc, SCPMS_RS_SSR_spc, "spc"};
inline constexpr Field ssn{SCPMO_RS_SSR_ssn, SCPMS_RS_SSR_ssn, "ssn"};
inline constexpr Field state{SCPMO_RS_SSR_state, SCPMS_RS_SSR_state, "state"};
inline constexpr Field cong_level{SCPMO_RS_SSR_cong_level, SCPMS_RS_SSR_cong_level, "cong_level"};
inline constexpr Field bss_msg{SCPMO_RS_SSR_bss_msg, SCPMS_RS_SSR_bss_msg, "bss_msg"};
inline constexpr Field period{SCPMO_RS_SSR_period, SCPMS_RS_SSR_period, "period"};
inline constexpr std::array all{version, ssr_type, spc, ssn, state, cong_level, bss_msg, period};
} // namespace ssr_stats

namespace glst_stats {
inline constexpr Field ver{SCPMO_GLST_STATS_ver, SCPMS_GLST_STATS_ver, "ver"};
inline constexpr Field num_pc{SCPMO_GLST_STATS_num_pc, SCPMS_GLST_STATS_num_pc, "num_pc"};
inline constexpr Field period{SCPMO_GLST_STATS_period, SCPMS_GLST_STATS_period, "period"};
inline constexpr Field called_count{SCPMO_GLST_STATS_called_count, SCPMS_GLST_STATS_called_count,
                                    "called_count"};
inline constexpr Field fail_count{SCPMO_GLST_STATS_fail_count, SCPMS_GLST_STATS_fail_count,
                                  "fail_count"};
inline constexpr Field dpc_table{SCPMO_GLST_STATS_dpc_table, SCPMS_GLST_STATS_dpc_table,
                                 "dpc_table"};
inline constexpr std::array all{ver, num_pc, period, called_count, fail_count, dpc_table};
} // namespace glst_stats

namespace trace_mask {
inline constexpr Field op_evt_mask{SCPMO_TRACE_MASK_op_evt_mask, SCPMS_TRACE_MASK_op_evt_mask,
                                   "op_evt_mask"};
inline constexpr Field ip_evt_mask{SCPMO_TRACE_MASK_ip_evt_mask, SCPMS_TRACE_MASK_ip_evt_mask,
                                   "ip_evt_mask"};
inline constexpr Field non_prim_mask{SCPMO_TRACE_MASK_non_prim_mask, SCPMS_TRACE_MASK_non_prim_mask,
                                     "non_prim_mask"};
inline constexpr std::array all{op_evt_mask, ip_evt_mask, non_prim_mask};
} // namespace trace_mask

namespace trace {
inline constexpr Field src{MGTMO_TRACE_src, MGTMS_TRACE_src, "src"};
inline constexpr Field dest{MGTMO_TRACE_dest, MGTMS_TRACE_dest, "dest"};
inline constexpr Field id{MGTMO_TRACE_id, MGTMS_TRACE_id, "id"};
inline constexpr Field type{MGTMO_TRACE_type, MGTMS_TRACE_type, "type"};
inline constexpr Field status{MGTMO_TRACE_status, MGTMS_TRACE_status, "status"};
inline constexpr Field timestamp{MGTMO_TRACE_timestamp, MGTMS_TRACE_timestamp, "timestamp"};
inline constexpr Field ptr{MGTMO_TRACE_ptr, MGTMS_TRACE_ptr, "ptr"};
inline constexpr Field len{MGTMO_TRACE_len, MGTMS_TRACE_len, "len"};
inline constexpr Field msg_data{MGTMO_TRACE_msg_data, MGTMS_TRACE_msg_data, "msg_data"};
} // namespace trace

namespace ident {
inline constexpr Field type{GENMO_MOD_IDENT_type, GENMS_MOD_IDENT_type, "type"};
inline constexpr Field maj_rev{GENMO_MOD_IDENT_maj_rev, GENMS_MOD_IDENT_maj_rev, "maj_rev"};
inline constexpr Field min_rev{GENMO_MOD_IDENT_min_rev, GENMS_MOD_IDENT_min_rev, "min_rev"};
inline constexpr Field text{GENMO_MOD_IDENT_text, GENMS_MOD_IDENT_text, "text"};
} // namespace ident

namespace mtp_status {
inline constexpr Field dpc{MTPMO_STATUS_dpc, MTPMS_STATUS_dpc, "dpc"};
inline constexpr Field cong_level{MTPMO_STATUS_cong_level, MTPMS_STATUS_cong_level, "cong_level"};
inline constexpr Field cause{MTPMO_STATUS_cause, MTPMS_STATUS_cause, "cause"};
inline constexpr std::array all{dpc, cong_level, cause};
} // namespace mtp_status

namespace losses {
inline constexpr Field no_buffer{SCPXMO_LOSSES_no_buffer, SCPXMS_LOSSES_no_buffer, "no_buffer"};
inline constexpr Field not_sent{SCPXMO_LOSSES_not_sent, SCPXMS_LOSSES_not_sent, "not_sent"};
inline constexpr Field held_back{SCPXMO_LOSSES_held_back, SCPXMS_LOSSES_held_back, "held_back"};
inline constexpr Field shed{SCPXMO_LOSSES_shed, SCPXMS_LOSSES_shed, "shed"};
inline constexpr Field at_restart{SCPXMO_LOSSES_at_restart, SCPXMS_LOSSES_at_restart, "at_restart"};
inline constexpr Field unconfigured{SCPXMO_LOSSES_unconfigured, SCPXMS_LOSSES_unconfigured,
                                    "unconfigured"};
inline constexpr std::array all{no_buffer, not_sent, held_back, shed, at_restart, unconfigured};
} // namespace losses

namespace cnf_co {
inline constexpr Field options{SCPXMO_CNF_CO_options, SCPXMS_CNF_CO_options, "options"};
inline constexpr Field t_aic{SCPXMO_CNF_CO_T_aic, SCPXMS_CNF_CO_T_aic, "t_aic"};
inline constexpr Field t_aic_resp{SCPXMO_CNF_CO_T_aic_resp, SCPXMS_CNF_CO_T_aic_resp, "t_aic_resp"};
inline constexpr std::array all{options, t_aic, t_aic_resp};
} // namespace cnf_co

namespace permanent {
inline constexpr Field ssn{SCPXMO_PERM_ssn, SCPXMS_PERM_ssn, "ssn"};
inline constexpr Field pro_class{SCPXMO_PERM_pro_class, SCPXMS_PERM_pro_class, "pro_class"};
inline constexpr Field credit{SCPXMO_PERM_credit, SCPXMS_PERM_credit, "credit"};
inline constexpr Field spc{SCPXMO_PERM_spc, SCPXMS_PERM_spc, "spc"};
inline constexpr Field local_ref{SCPXMO_PERM_local_ref, SCPXMS_PERM_local_ref, "local_ref"};
inline constexpr Field remote_ref{SCPXMO_PERM_remote_ref, SCPXMS_PERM_remote_ref, "remote_ref"};
inline constexpr std::array all{ssn, pro_class, credit, spc, local_ref, remote_ref};
} // namespace permanent

namespace audit {
inline constexpr Field next{SCPXMO_R_CONN_next, SCPXMS_R_CONN_next, "next"};
inline constexpr Field users{SCPXMO_R_CONN_users, SCPXMS_R_CONN_users, "users"};
inline constexpr Field relayed{SCPXMO_R_CONN_relayed, SCPXMS_R_CONN_relayed, "relayed"};
inline constexpr Field buffers{SCPXMO_R_CONN_buffers, SCPXMS_R_CONN_buffers, "buffers"};
inline constexpr Field state{SCPXMO_R_CONN_state, SCPXMS_R_CONN_state, "state"};
inline constexpr Field flags{SCPXMO_R_CONN_flags, SCPXMS_R_CONN_flags, "flags"};
inline constexpr Field conn_id{SCPXMO_R_CONN_conn_id, SCPXMS_R_CONN_conn_id, "conn_id"};
inline constexpr Field ssn{SCPXMO_R_CONN_ssn, SCPXMS_R_CONN_ssn, "ssn"};
inline constexpr Field module_id{SCPXMO_R_CONN_module_id, SCPXMS_R_CONN_module_id, "module_id"};
inline constexpr Field pro_class{SCPXMO_R_CONN_pro_class, SCPXMS_R_CONN_pro_class, "pro_class"};
inline constexpr Field credit{SCPXMO_R_CONN_credit, SCPXMS_R_CONN_credit, "credit"};
inline constexpr Field spc{SCPXMO_R_CONN_spc, SCPXMS_R_CONN_spc, "spc"};
inline constexpr Field local_ref{SCPXMO_R_CONN_local_ref, SCPXMS_R_CONN_local_ref, "local_ref"};
inline constexpr Field remote_ref{SCPXMO_R_CONN_remote_ref, SCPXMS_R_CONN_remote_ref, "remote_ref"};
inline constexpr std::array all{next, users,     relayed,   buffers, state, flags,     conn_id,
                                ssn,  module_id, pro_class, credit,  spc,   local_ref, remote_ref};
} // namespace audit

namespace keep_time {
inline constexpr Field resolution{TIMMO_KEEP_TIME_resolution, TIMMS_KEEP_TIME_resolution,
                                  "resolution"};
} // namespace keep_time

} // namespace sccp::dsi
