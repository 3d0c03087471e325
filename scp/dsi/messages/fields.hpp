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

/// Declares a Field from its two constants in inc/. DSI_FIELD(SCPM, CONFIG, sio) declares `sio`,
/// with the offset SCPMO_CONFIG_sio, the size SCPMS_CONFIG_sio and the name "sio".
#define DSI_FIELD(prefix, message, name)                                                           \
    inline constexpr Field name {                                                                  \
        prefix##O_##message##_##name, prefix##S_##message##_##name, #name                          \
    }
/// Declares a Field whose constants spell its name differently.
#define DSI_FIELD_AS(prefix, message, spelling, name)                                              \
    inline constexpr Field name {                                                                  \
        prefix##O_##message##_##spelling, prefix##S_##message##_##spelling, #name                  \
    }

namespace config {
DSI_FIELD(SCPM, CONFIG, cnf_ver);
DSI_FIELD(SCPM, CONFIG, sio);
DSI_FIELD(SCPM, CONFIG, options);
DSI_FIELD(SCPM, CONFIG, mtp_id);
DSI_FIELD(SCPM, CONFIG, mngt_id);
DSI_FIELD(SCPM, CONFIG, maint_id);
DSI_FIELD(SCPM, CONFIG, point_code);
DSI_FIELD(SCPM, CONFIG, max_sif);
DSI_FIELD(SCPM, CONFIG, sccp_instance);
DSI_FIELD(SCPM, CONFIG, smb_id);
DSI_FIELD(SCPM, CONFIG, smb_flags);
DSI_FIELD(SCPM, CONFIG, num_uc);
DSI_FIELD(SCPM, CONFIG, uc_onset);
DSI_FIELD(SCPM, CONFIG, uc_abmt);
DSI_FIELD(SCPM, CONFIG, num_ic);
DSI_FIELD(SCPM, CONFIG, ic_onset);
DSI_FIELD(SCPM, CONFIG, ic_abmt);
DSI_FIELD(SCPM, CONFIG, num_data);
DSI_FIELD(SCPM, CONFIG, data_onset);
DSI_FIELD(SCPM, CONFIG, data_abmt);
DSI_FIELD(SCPM, CONFIG, num_edata);
DSI_FIELD(SCPM, CONFIG, edata_onset);
DSI_FIELD(SCPM, CONFIG, edata_abmt);
DSI_FIELD(SCPM, CONFIG, ext_options);
DSI_FIELD(SCPM, CONFIG, base_id);
DSI_FIELD(SCPM, CONFIG, top_id);
DSI_FIELD(SCPM, CONFIG, min_id);
DSI_FIELD(SCPM, CONFIG, max_id);
DSI_FIELD(SCPM, CONFIG, isup_id);
DSI_FIELD(SCPM, CONFIG, nc);
DSI_FIELD(SCPM, CONFIG, hop_counter);
DSI_FIELD(SCPM, CONFIG, error_offset);
DSI_FIELD(SCPM, CONFIG, trace_id);
DSI_FIELD(SCPM, CONFIG, gtt_separator);
DSI_FIELD(SCPM, CONFIG, ext2_options);
inline constexpr std::array all{cnf_ver,     sio,          options,    mtp_id,        mngt_id,
                                maint_id,    point_code,   max_sif,    sccp_instance, smb_id,
                                smb_flags,   num_uc,       uc_onset,   uc_abmt,       num_ic,
                                ic_onset,    ic_abmt,      num_data,   data_onset,    data_abmt,
                                num_edata,   edata_onset,  edata_abmt, ext_options,   base_id,
                                top_id,      min_id,       max_id,     isup_id,       nc,
                                hop_counter, error_offset, trace_id,   gtt_separator, ext2_options};
} // namespace config

namespace cnf_ssr {
DSI_FIELD(SCPM, CNF_SSR, cnf_ver);
DSI_FIELD(SCPM, CNF_SSR, ssr_type);
DSI_FIELD(SCPM, CNF_SSR, module_id);
DSI_FIELD(SCPM, CNF_SSR, mult_ind);
DSI_FIELD(SCPM, CNF_SSR, spc);
DSI_FIELD(SCPM, CNF_SSR, ssn);
DSI_FIELD(SCPM, CNF_SSR, mgmt_id);
DSI_FIELD(SCPM, CNF_SSR, ssr_flags);
DSI_FIELD(SCPM, CNF_SSR, pc_mask);
DSI_FIELD(SCPM, CNF_SSR, sio);
DSI_FIELD(SCPM, CNF_SSR, riid);
} // namespace cnf_ssr

namespace add_conc {
DSI_FIELD(SCPM, ADD_CONC, cnf_ver);
DSI_FIELD(SCPM, ADD_CONC, ssr_type);
DSI_FIELD(SCPM, ADD_CONC, ssr_spc);
DSI_FIELD(SCPM, ADD_CONC, ssr_ssn);
DSI_FIELD(SCPM, ADD_CONC, conc_type);
DSI_FIELD(SCPM, ADD_CONC, conc_spc);
DSI_FIELD(SCPM, ADD_CONC, conc_ssn);
} // namespace add_conc

namespace cnf_tim {
DSI_FIELD(SCPM, CNF_TIM, tim_ver);
DSI_FIELD_AS(SCPM, CNF_TIM, T_stat_info, t_stat_info);
DSI_FIELD_AS(SCPM, CNF_TIM, T_coord_chg, t_coord_chg);
DSI_FIELD_AS(SCPM, CNF_TIM, T_ignore_sst, t_ignore_sst);
DSI_FIELD_AS(SCPM, CNF_TIM, Tx, tx);
DSI_FIELD_AS(SCPM, CNF_TIM, Ts, ts);
DSI_FIELD_AS(SCPM, CNF_TIM, T_hbt, t_hbt);
DSI_FIELD_AS(SCPM, CNF_TIM, T_bpa, t_bpa);
DSI_FIELD_AS(SCPM, CNF_TIM, Tconn, tconn);
DSI_FIELD_AS(SCPM, CNF_TIM, Tias, tias);
DSI_FIELD_AS(SCPM, CNF_TIM, Tiar, tiar);
DSI_FIELD_AS(SCPM, CNF_TIM, Trel, trel);
DSI_FIELD_AS(SCPM, CNF_TIM, Trpt_rel, trpt_rel);
DSI_FIELD_AS(SCPM, CNF_TIM, Tint, tint);
DSI_FIELD_AS(SCPM, CNF_TIM, Treset, treset);
DSI_FIELD_AS(SCPM, CNF_TIM, Tfr, tfr);
DSI_FIELD_AS(SCPM, CNF_TIM, Tconn_inc, tconn_inc);
DSI_FIELD_AS(SCPM, CNF_TIM, Tguard, tguard);
inline constexpr std::array all{
    tim_ver, t_stat_info, t_coord_chg, t_ignore_sst, tx,   ts,     t_hbt, t_bpa,     tconn,
    tias,    tiar,        trel,        trpt_rel,     tint, treset, tfr,   tconn_inc, tguard};
} // namespace cnf_tim

namespace glst {
DSI_FIELD(SCPM, GLST, options);
DSI_FIELD(SCPM, GLST, num_pc);
DSI_FIELD(SCPM, GLST, dpc);
} // namespace glst

namespace r_stats {
DSI_FIELD(SCPM, R_STATS, version);
DSI_FIELD(SCPM, R_STATS, rtf_ttype);
DSI_FIELD(SCPM, R_STATS, rtf_tval);
DSI_FIELD(SCPM, R_STATS, rtf_net_fail);
DSI_FIELD(SCPM, R_STATS, rtf_net_cong);
DSI_FIELD(SCPM, R_STATS, rtf_ss_fail);
DSI_FIELD(SCPM, R_STATS, rtf_ss_cong);
DSI_FIELD(SCPM, R_STATS, rtf_uu);
DSI_FIELD(SCPM, R_STATS, rtf_sif_err);
DSI_FIELD(SCPM, R_STATS, rtf_too_long);
DSI_FIELD(SCPM, R_STATS, rtf_unknown);
DSI_FIELD(SCPM, R_STATS, stx_err);
DSI_FIELD(SCPM, R_STATS, sor_grant);
DSI_FIELD(SCPM, R_STATS, sor_deny);
DSI_FIELD(SCPM, R_STATS, udts_tx);
DSI_FIELD(SCPM, R_STATS, udts_rx);
DSI_FIELD(SCPM, R_STATS, num_msg);
DSI_FIELD(SCPM, R_STATS, lss_msg);
DSI_FIELD(SCPM, R_STATS, num_gtt);
DSI_FIELD(SCPM, R_STATS, txm_cl0);
DSI_FIELD(SCPM, R_STATS, txm_cl1);
DSI_FIELD(SCPM, R_STATS, rxm_cl0);
DSI_FIELD(SCPM, R_STATS, rxm_cl1);
DSI_FIELD(SCPM, R_STATS, rtf_no_reass);
DSI_FIELD(SCPM, R_STATS, period);
} // namespace r_stats

namespace ssr_stats {
DSI_FIELD(SCPM, RS_SSR, version);
DSI_FIELD(SCPM, RS_SSR, ssr_type);
DSI_FIELD(SCPM, RS_SSR, spc);
DSI_FIELD(SCPM, RS_SSR, ssn);
DSI_FIELD(SCPM, RS_SSR, state);
DSI_FIELD(SCPM, RS_SSR, cong_level);
DSI_FIELD(SCPM, RS_SSR, bss_msg);
DSI_FIELD(SCPM, RS_SSR, period);
} // namespace ssr_stats

namespace glst_stats {
DSI_FIELD(SCPM, GLST_STATS, ver);
DSI_FIELD(SCPM, GLST_STATS, num_pc);
DSI_FIELD(SCPM, GLST_STATS, period);
DSI_FIELD(SCPM, GLST_STATS, called_count);
DSI_FIELD(SCPM, GLST_STATS, fail_count);
DSI_FIELD(SCPM, GLST_STATS, dpc_table);
} // namespace glst_stats

namespace trace_mask {
DSI_FIELD(SCPM, TRACE_MASK, op_evt_mask);
DSI_FIELD(SCPM, TRACE_MASK, ip_evt_mask);
DSI_FIELD(SCPM, TRACE_MASK, non_prim_mask);
inline constexpr std::array all{op_evt_mask, ip_evt_mask, non_prim_mask};
} // namespace trace_mask

namespace trace {
DSI_FIELD(MGTM, TRACE, src);
DSI_FIELD(MGTM, TRACE, dest);
DSI_FIELD(MGTM, TRACE, id);
DSI_FIELD(MGTM, TRACE, type);
DSI_FIELD(MGTM, TRACE, status);
DSI_FIELD(MGTM, TRACE, timestamp);
DSI_FIELD(MGTM, TRACE, ptr);
DSI_FIELD(MGTM, TRACE, len);
DSI_FIELD(MGTM, TRACE, msg_data);
} // namespace trace

namespace ident {
DSI_FIELD(GENM, MOD_IDENT, type);
DSI_FIELD(GENM, MOD_IDENT, maj_rev);
DSI_FIELD(GENM, MOD_IDENT, min_rev);
DSI_FIELD(GENM, MOD_IDENT, text);
} // namespace ident

namespace mtp_status {
DSI_FIELD(MTPM, STATUS, dpc);
DSI_FIELD(MTPM, STATUS, cong_level);
DSI_FIELD(MTPM, STATUS, cause);
} // namespace mtp_status

namespace losses {
DSI_FIELD(SCPXM, LOSSES, no_buffer);
DSI_FIELD(SCPXM, LOSSES, not_sent);
DSI_FIELD(SCPXM, LOSSES, held_back);
DSI_FIELD(SCPXM, LOSSES, shed);
DSI_FIELD(SCPXM, LOSSES, at_restart);
DSI_FIELD(SCPXM, LOSSES, unconfigured);
} // namespace losses

namespace cnf_co {
DSI_FIELD(SCPXM, CNF_CO, options);
DSI_FIELD_AS(SCPXM, CNF_CO, T_aic, t_aic);
DSI_FIELD_AS(SCPXM, CNF_CO, T_aic_resp, t_aic_resp);
} // namespace cnf_co

namespace permanent {
DSI_FIELD(SCPXM, PERM, ssn);
DSI_FIELD(SCPXM, PERM, pro_class);
DSI_FIELD(SCPXM, PERM, credit);
DSI_FIELD(SCPXM, PERM, spc);
DSI_FIELD(SCPXM, PERM, local_ref);
DSI_FIELD(SCPXM, PERM, remote_ref);
} // namespace permanent

namespace audit {
DSI_FIELD(SCPXM, R_CONN, next);
DSI_FIELD(SCPXM, R_CONN, users);
DSI_FIELD(SCPXM, R_CONN, relayed);
DSI_FIELD(SCPXM, R_CONN, buffers);
DSI_FIELD(SCPXM, R_CONN, state);
DSI_FIELD(SCPXM, R_CONN, flags);
DSI_FIELD(SCPXM, R_CONN, conn_id);
DSI_FIELD(SCPXM, R_CONN, ssn);
DSI_FIELD(SCPXM, R_CONN, module_id);
DSI_FIELD(SCPXM, R_CONN, pro_class);
DSI_FIELD(SCPXM, R_CONN, credit);
DSI_FIELD(SCPXM, R_CONN, spc);
DSI_FIELD(SCPXM, R_CONN, local_ref);
DSI_FIELD(SCPXM, R_CONN, remote_ref);
} // namespace audit

namespace keep_time {
DSI_FIELD(TIMM, KEEP_TIME, resolution);
} // namespace keep_time

} // namespace sccp::dsi
