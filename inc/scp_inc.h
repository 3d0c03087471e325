/* The messages of the SCCP module. */
#ifndef GCT_INC_SCP_INC_H
#define GCT_INC_SCP_INC_H

#include "ss7_inc.h"

/* Message types */
#define SCP_MSG_TX_REQ           0xc740
#define SCP_MSG_RX_IND           0x8742
#define SCP_MSG_SCMG_REQ         0xc744
#define SCP_MSG_SCMG_IND         0x8745
#define SCP_MSG_MAINT_IND        0x0761
#define SCP_MSG_ERROR_IND        0x0762
#define SCP_MSG_SMB_IND          0x0763
#define SCP_MSG_TRACE_MASK       0x5754
#define SCP_MSG_S_SELTRACE_MASK  0x5755
#define SCP_MSG_S_SELECTIVE_MASK 0x5755
#define SCP_MSG_R_RAM            0x6750
#define SCP_MSG_R_SSR            0x6751
#define SCP_MSG_R_STATS          0x6752
#define SCP_MSG_R_SSR_STATS      0x6753
#define SCP_MSG_R_GTT_MASK       0x6754
#define SCP_MSG_R_GTT            0x6755
#define SCP_MSG_R_GLST_STATS     0x6756
#define SCP_MSG_CONFIG           0x7740
#define SCP_MSG_CNF_SSR          0x7741
#define SCP_MSG_END_SSR          0x7742
#define SCP_MSG_ADD_CONC         0x7743
#define SCP_MSG_END_CONC         0x7744
#define SCP_MSG_GTT_ADD          0x7745
#define SCP_MSG_GTT_REM          0x7746
#define SCP_MSG_GTT_MOD          0x7747
#define SCP_MSG_CNF_TIM          0x7748
#define SCP_MSG_RESTART          0x7749
#define SCP_MSG_RESET            0x774a
#define SCP_MSG_GTT_GET          0x774b
#define SCP_MSG_GTT_TEST         0x774c
#define SCP_MSG_SMB_SSR          0x774d
#define SCP_MSG_SMB_REQ          0x774d
#define SCP_MSG_GLST_ADD         0x774e
#define SCP_MSG_GLST_MOD         0x774f
#define SCP_MSG_GLST_REM         0x7750
#define SCP_MSG_SMB_HEARTBEAT    0x7757

/* The status of a confirmation; 0 is success */
#define SCPE_BAD_ID       1
#define SCPE_BAD_MSG      5
#define SCPE_BAD_PARAM    6
#define SCPE_NO_RESOURCES 7
#define SCPE_INVALID_NC   8
#define SCPE_BAD_MSG_LEN  11

/* Primitive types: the first octet of TX_REQ and RX_IND */
#define SCPPT_N_UNITDATA_REQ   1
#define SCPPT_N_UNITDATA_IND   2
#define SCPPT_N_NOTICE_IND     3
#define SCPPT_N_CONNECT_REQ    4
#define SCPPT_N_CONNECT_IND    5
#define SCPPT_N_CONNECT_RESP   6
#define SCPPT_N_CONNECT_CONF   7
#define SCPPT_N_DATA_REQ       8
#define SCPPT_N_DATA_IND       9
#define SCPPT_N_EXP_DATA_REQ   10
#define SCPPT_N_EXP_DATA_IND   11
#define SCPPT_N_RESET_REQ      12
#define SCPPT_N_RESET_IND      13
#define SCPPT_N_RESET_RESP     14
#define SCPPT_N_RESET_CONF     15
#define SCPPT_N_DISCONNECT_REQ 16
#define SCPPT_N_DISCONNECT_IND 17
#define SCPPT_N_INFORM_REQ     18
#define SCPPT_N_INFORM_IND     19
#define SCPPT_REQUEST_TYPE_1   20
#define SCPPT_REPLY            21
#define SCPPT_REQUEST_TYPE_2   22
#define SCPPT_N_UDTS_REQ       23

/* Parameter names. Each is followed by a length and the value; a name of 0 ends the list. */
#define SCPPN_RET_OPT           1
#define SCPPN_SEQ_CTRL          2
#define SCPPN_MSG_PRI           3
#define SCPPN_CALLING_ADDR      4
#define SCPPN_CALLED_ADDR       5
#define SCPPN_USER_DATA         6
#define SCPPN_REASON_FOR_RET    7
#define SCPPN_TARGET_ADDR       8
#define SCPPN_PRIMARY_ADDR      9
#define SCPPN_BACKUP_ADDR       10
#define SCPPN_HOP_COUNTER       11
#define SCPPN_EXP_DATA          12
#define SCPPN_PRO_CLASS         13
#define SCPPN_FLOW_CNTRL        14
#define SCPPN_CREDIT            15
#define SCPPN_RESP_ADDR         16
#define SCPPN_REASON_RESET      17
#define SCPPN_REASON_DISCONNECT 18
#define SCPPN_CONNECT_ID        19
#define SCPPN_CONF_SELECT       20
#define SCPPN_CONFIRM_REQ       21
#define SCPPN_ORIGINATOR        22
#define SCPPN_SOURCE_REF        23
#define SCPPN_OPC               24
#define SCPPN_REPLY_REQ         25
#define SCPPN_REFUSE_IND        26
#define SCPPN_SEGMENTING        27
#define SCPPN_GTT_MASK          28
#define SCPPN_SEGMENTATION      29
#define SCPPN_MTP_SIO_LABEL     30
#define SCPPN_NC                31
#define SCPPN_PRIMARY_GLST      32
#define SCPPN_BACKUP_GLST       33
#define SCPPN_DTID              34
#define SCPPN_IMPORTANCE        35
#define SCPPN_GTT_SRC_MODE      36
#define SCPPN_GTT_TEST_MSG_SRC  37
#define SCPPN_GTT_OPTIONS       38
#define SCPPN_RIID              39
#define SCPPN_CODE_SHIFT        255 /* value 1: later lengths take two octets; 0: one again */
#define SCPPN_REASON_DISCON     SCPPN_REASON_DISCONNECT
#define SCPPL_SINGLE_OCTET      1

/* Values of SCPPN_RET_OPT */
#define SCPRO_DISCARD_ON_ERR 0
#define SCPRO_RETURN_ON_ERR  1

/* Values of SCPPN_ORIGINATOR */
#define SCP_NETWORK_SERVICE_USER     0
#define SCP_NETWORK_SERVICE_PROVIDER 1
#define SCP_UNDEFINED                0xff
#define SCP_param_undefined          0xff

/* Values of SCPPN_REASON_DISCONNECT for a release */
#define SCPNDREL_Normal_Condition                 0
#define SCPNDREL_End_User_Congestion              1
#define SCPNDREL_End_User_Failure                 2
#define SCPNDREL_SCCP_User_Originated             3
#define SCPNDREL_Abnormal_Condition_Transient     4
#define SCPNDREL_Abnormal_Condition_non_transient 5
#define SCPNDREL_Access_failure                   6
#define SCPNDREL_Access_Congestion                7
#define SCPNDREL_Subsystem_Congestion             8
#define SCPNDREL_Abnormal_Condition               9
#define SCPNDREL_Invalid_State                    10
#define SCPNDREL_Release_in_progress              11

/* Values of SCPPN_REASON_DISCONNECT for a refusal */
#define SCPNDREF_Dest_Addr_Unknown_Non_Transient  12
#define SCPNDREF_Dest_Inaccessible_Non_Transient  13
#define SCPNDREF_Dest_Inaccessible_Transient      14
#define SCPNDREF_End_User_Originated              15
#define SCPNDREF_End_User_Congestion              16
#define SCPNDREF_End_User_Failure                 17
#define SCPNDREF_SCCP_User_Originated             18
#define SCPNDREF_QOS_Unavailable_Non_Transient    19
#define SCPNDREF_QOS_Unavailable_Transient        20
#define SCPNDREF_Access_Failure                   21
#define SCPNDREF_Access_Congestion                22
#define SCPNDREF_Subsystem_Congestion             23
#define SCPNDREF_Reason_Unspecified_Transient     24
#define SCPNDREF_Reason_Unspecified_Non_Transient 25
#define SCPNDREF_Incompatible_Info_in_NSDU        26
#define SCPNDREF_Local_Error                      27
#define SCPNDREF_Invalid_State                    28
#define SCPNDREF_No_Translation                   29
#define SCPNDREF_In_Restart_Phase                 30
#define SCPNDREF_Non_Transient_Condition          31
#define SCPNDREF_Transient_Condition              32

/* Values of SCPPN_REASON_RESET */
#define SCPNR_reason_unspecified                  0
#define SCPNR_User_synchronisation                1
#define SCPNR_network_service_provider_congestion 2
#define SCPNR_local_SCCP_originated               3

/* Values of SCPPN_GTT_SRC_MODE, SCPPN_GTT_TEST_MSG_SRC and SCPPN_GTT_OPTIONS */
#define SCP_GTT_SRC_MODE_ANY         0
#define SCP_GTT_SRC_MODE_LOCAL_ONLY  1
#define SCP_GTT_SRC_MODE_REMOTE_ONLY 2
#define SCP_GTT_MSG_SRC_UNKNOWN      0
#define SCP_GTT_MSG_SRC_LOCAL        1
#define SCP_GTT_MSG_SRC_REMOTE       2
#define SCP_GTT_MSG_SRC_INTERNAL     3
#define SCPGTF_SMB_BACKUP            0x0001

/* The subsystem number of a type A user part */
#define SCPTAUP_ISUP_SSN 3

/* SCMG_REQ and SCMG_IND: the primitive type in octet 0, and the format id in octet 1 */
#define SCPMPT_NSTATE_REQ   1
#define SCPMPT_NSTATE_IND   2
#define SCPMPT_NCOORD_REQ   3
#define SCPMPT_NCOORD_IND   4
#define SCPMPT_NPCSTATE_IND 5
#define SCPMT_SSA           1
#define SCPMT_SSP           2
#define SCPMT_SST           3
#define SCPMT_SOR           4
#define SCPMT_SOG           5
#define SCPMT_SSC           7
#define SCPMT_SPA           128
#define SCPMT_SPP           129
#define SCPMT_SPC           130

/* Resource types and states */
#define SCP_SSRT_FREE      0
#define SCP_SSRT_RSP       1
#define SCP_SSRT_RSS       2
#define SCP_SSRT_LSS       3
#define SCPSSRS_PROHIBITED 0
#define SCPSSRS_ALLOWED    1

/* CONFIG: options */
#define SCPF_TFRM      0x0001
#define SCPF_PLIST     0x0002
#define SCPF_ROI       0x0004
#define SCPF_SMB       0x0008
#define SCPF_MPRI      0x0010
#define SCPF_XUDT      0x0020
#define SCPF_24PC      0x0040
#define SCPF_PRI_BA    0x0080
#define SCPF_XMPRIM    0x0100
#define SCPF_PC_CABT   0x0200
#define SCPF_ANSI      0x0400
#define SCPF_TOE       0x0800
#define SCPF_TFR       0x1000
#define SCPF_ACK_ALL   0x2000
#define SCPF_TCONN_INC 0x4000
#define SCPF_XOP       0x8000
#define SCPF_AK_ALL    SCPF_ACK_ALL

/* CONFIG: ext_options */
#define SCPXF_NO_CGP              0x0001
#define SCPXF_INCL_CDPC           0x0002
#define SCPXF_DEL_CGPC            0x0004
#define SCPXF_CG_RTE_GT           0x0008
#define SCPXF_ROT_SEQ_CTRL        0x0010
#define SCPXF_ONBEHALF_REASSEMBLY 0x0020
#define SCPXF_8BIT_SLS            0x0040
#define SCPXF_SEGMENTATION        0x0080
#define SCPXF_NO_CALLING_PC       0x0100
#define SCPXF_FORCE_XUDT          0x0200
#define SCPXF_VALIDATE_PCLASS     0x0400
#define SCPXF_IGNORE_GTT_NAT_IND  0x0800
#define SCPXF_SCMG_SST_SUPPORT    0x1000
#define SCPXF_SWAP_UDT_ADDR       0x2000
#define SCPXF_DIS_GTI             0x4000
#define SCPXF_16PC                0x8000
#define SCPXF_NO_CGPC             SCPXF_NO_CGP

/* CONFIG: ext2_options */
#define SCPX2F_NO_UDTS  0x0002
#define SCPX2F_PC_SIZE  0x0004
#define SCPX2F_5BIT_SLS 0x0008
#define SCPX2F_DOCOMO   0x0010

/* CONFIG: smb_flags */
#define SMBF_BPCA      0x0001
#define SMBF_BPCS      0x0002
#define SMBF_BSSA      0x0004
#define SMBF_BSSS      0x0008
#define SMBF_BTSI      0x0010
#define SMBF_BMTP_NORT 0x0020
#define SMBF_REQB_RSS  0x1000
#define SMBF_BCO_MTP   0x2000
#define SMBF_LBCS      0x4000

/* CNF_SSR: ssr_flags */
#define SSRF_HBT        0x0001
#define SSRF_NAT        0x0002
#define SSRF_RSS_AVAIL  0x0004
#define SSRF_RSSR_INIT  0x0008
#define SSRF_ANY_PC     0x0010
#define SSRF_MTP_LABEL  0x0020
#define SSRF_CYCLE_SLS0 0x0040

/* GLST_ADD and GLST_MOD: options */
#define SCP_GLSTF_PC_AND_SS_AVAIL    0x0001
#define SCP_GLSTF_STRICT_ROUND_ROBIN 0x0002

/* TRACE_MASK: output events, input events, and other messages */
#define SCPOEM_USER_RX_IND   0x0001
#define SCPOEM_MTP_TX_REQ    0x0002
#define SCPOEM_SMB_TX_STAT   0x0004
#define SCPOEM_SMB_TX_BACKUP 0x0008
#define SCPIEM_USER_TX_REQ   0x0001
#define SCPIEM_MTP_RX_IND    0x0002
#define SCPIEM_MTP_STAT_IND  0x0004
#define SCPIEM_SMB_RX_STAT   0x0008
#define SCPIEM_SMB_RX_BACKUP 0x0010
#define SCPIEM_MTP_STT_IND   SCPIEM_MTP_STAT_IND
#define SCPNPM_MGT_MSG       0x0001
#define SCPNPM_UNK_MSG       0x0002
#define SCPNPM_ERR_MAINT_MSG 0x0004

/* The status of MGT_MSG_SEL_TRACE */
#define SCPt_err_fmt            0
#define SCPt_err_bad_msg        1
#define SCPt_err_unrec_param    2
#define SCPt_maint_stx          3
#define SCPt_maint_rtf_ttype    4
#define SCPt_maint_rtf_tval     5
#define SCPt_maint_rtf_sif      6
#define SCPt_maint_rtf_too_long 7
#define SCPt_maint_rtf_unknown  8

/* The status of MAINT_IND */
#define SCPEV_RTF_TTYPE             1
#define SCPEV_RTF_TVAL              2
#define SCPEV_RTF_NET_FAIL          3
#define SCPEV_RTF_NET_CONG          4
#define SCPEV_RTF_SS_FAIL           5
#define SCPEV_RTF_SS_CONG           6
#define SCPEV_RTF_UU                7
#define SCPEV_RTF_SIF_ERR           8
#define SCPEV_RTF_TOO_LONG          9
#define SCPEV_RTF_UNKNOWN           10
#define SCPEV_STX_ERR               11
#define SCPEV_SOR_GRANT             12
#define SCPEV_SOR_DENY              13
#define SCPEV_CONN_FAIL             14
#define SCPEV_RESET_FAIL            15
#define SCPEV_RESTART_IND           16
#define SCPEV_RTF_CANNOT_REASSEMBLY 17
#define SCPEV_CO_NOT_CONFIGURED     18
#define SCPEV_SMB_PARTNER_ONLINE    19
#define SCPEV_SMB_PARTNER_OFFLINE   20

/* The status of ERROR_IND */
#define SCPSWE_SCPM_LOW             3
#define SCPSWE_NO_SCPM              4
#define SCPSWE_BAD_MSG              5
#define SCPSWE_TX_FMT_ERR           7
#define SCPSWE_TIM_START_ERR        8
#define SCPSWE_FMT_ERR              9
#define SCPSWE_TALLOC_ERR           10
#define SCPSWE_UC_ERROR             11
#define SCPSWE_IC_ERROR             12
#define SCPSWE_DATA_ERROR           13
#define SCPSWE_EDATA_ERROR          14
#define SCPSWE_UC_CONG              15
#define SCPSWE_UC_ABMT              16
#define SCPSWE_IC_CONG              17
#define SCPSWE_IC_ABMT              18
#define SCPSWE_DATA_CONG            19
#define SCPSWE_DATA_ABMT            20
#define SCPSWE_EDATA_CONG           21
#define SCPSWE_EDATA_ABMT           22
#define SCPSWE_UNREC_PARM_DISCARDED 23

/* Fixed parameter areas. SCPML_ is a length, SCPMO_ an offset and SCPMS_ a size, in octets.
 * Fields go most significant octet first. */

/* CONFIG */
#define SCPML_CONFIG_VER_0         18
#define SCPML_CONFIG_VER_1         60
#define SCPML_CONFIG               60
#define SCPML_CONFIG_MAX           64
#define SCPMO_CONFIG_cnf_ver       0
#define SCPMS_CONFIG_cnf_ver       1
#define SCPMO_CONFIG_sio           1
#define SCPMS_CONFIG_sio           1
#define SCPMO_CONFIG_options       2
#define SCPMS_CONFIG_options       2
#define SCPMO_CONFIG_module_id     4
#define SCPMS_CONFIG_module_id     1
#define SCPMO_CONFIG_mtp_id        5
#define SCPMS_CONFIG_mtp_id        1
#define SCPMO_CONFIG_mngt_id       6
#define SCPMS_CONFIG_mngt_id       1
#define SCPMO_CONFIG_maint_id      7
#define SCPMS_CONFIG_maint_id      1
#define SCPMO_CONFIG_point_code    8
#define SCPMS_CONFIG_point_code    4
#define SCPMO_CONFIG_max_sif       12
#define SCPMS_CONFIG_max_sif       2
#define SCPMO_CONFIG_sccp_instance 14
#define SCPMS_CONFIG_sccp_instance 1
#define SCPMO_CONFIG_smb_id        15
#define SCPMS_CONFIG_smb_id        1
#define SCPMO_CONFIG_smb_flags     16
#define SCPMS_CONFIG_smb_flags     2
#define SCPMO_CONFIG_num_uc        18
#define SCPMS_CONFIG_num_uc        2
#define SCPMO_CONFIG_uc_onset      20
#define SCPMS_CONFIG_uc_onset      2
#define SCPMO_CONFIG_uc_abmt       22
#define SCPMS_CONFIG_uc_abmt       2
#define SCPMO_CONFIG_num_ic        24
#define SCPMS_CONFIG_num_ic        2
#define SCPMO_CONFIG_ic_onset      26
#define SCPMS_CONFIG_ic_onset      2
#define SCPMO_CONFIG_ic_abmt       28
#define SCPMS_CONFIG_ic_abmt       2
#define SCPMO_CONFIG_num_data      30
#define SCPMS_CONFIG_num_data      2
#define SCPMO_CONFIG_data_onset    32
#define SCPMS_CONFIG_data_onset    2
#define SCPMO_CONFIG_data_abmt     34
#define SCPMS_CONFIG_data_abmt     2
#define SCPMO_CONFIG_num_edata     36
#define SCPMS_CONFIG_num_edata     2
#define SCPMO_CONFIG_edata_onset   38
#define SCPMS_CONFIG_edata_onset   2
#define SCPMO_CONFIG_edata_abmt    40
#define SCPMS_CONFIG_edata_abmt    2
#define SCPMO_CONFIG_ext_options   42
#define SCPMS_CONFIG_ext_options   2
#define SCPMO_CONFIG_base_id       44
#define SCPMS_CONFIG_base_id       2
#define SCPMO_CONFIG_top_id        46
#define SCPMS_CONFIG_top_id        2
#define SCPMO_CONFIG_min_id        48
#define SCPMS_CONFIG_min_id        2
#define SCPMO_CONFIG_max_id        50
#define SCPMS_CONFIG_max_id        2
#define SCPMO_CONFIG_isup_id       52
#define SCPMS_CONFIG_isup_id       1
#define SCPMO_CONFIG_nc            53
#define SCPMS_CONFIG_nc            2
#define SCPMO_CONFIG_hop_counter   55
#define SCPMS_CONFIG_hop_counter   1
#define SCPMO_CONFIG_error_offset  56
#define SCPMS_CONFIG_error_offset  2
#define SCPMO_CONFIG_trace_id      58
#define SCPMS_CONFIG_trace_id      1
#define SCPMO_CONFIG_gtt_separator 59
#define SCPMS_CONFIG_gtt_separator 1
#define SCPMO_CONFIG_ext2_options  60
#define SCPMS_CONFIG_ext2_options  4
#define SCPMO_CONFIG_reserved      4
#define SCPMS_CONFIG_reserved      1

/* CNF_SSR and END_SSR */
#define SCPML_CNF_SSR           40
#define SCPML_END_SSR           40
#define SCPMO_CNF_SSR_cnf_ver   0
#define SCPMS_CNF_SSR_cnf_ver   1
#define SCPMO_CNF_SSR_ssr_type  1
#define SCPMS_CNF_SSR_ssr_type  1
#define SCPMO_CNF_SSR_module_id 2
#define SCPMS_CNF_SSR_module_id 1
#define SCPMO_CNF_SSR_mult_ind  3
#define SCPMS_CNF_SSR_mult_ind  1
#define SCPMO_CNF_SSR_spc       4
#define SCPMS_CNF_SSR_spc       4
#define SCPMO_CNF_SSR_ssn       8
#define SCPMS_CNF_SSR_ssn       1
#define SCPMO_CNF_SSR_mgmt_id   9
#define SCPMS_CNF_SSR_mgmt_id   1
#define SCPMO_CNF_SSR_ssr_flags 10
#define SCPMS_CNF_SSR_ssr_flags 2
#define SCPMO_CNF_SSR_pc_mask   12
#define SCPMS_CNF_SSR_pc_mask   4
#define SCPMO_CNF_SSR_sio       16
#define SCPMS_CNF_SSR_sio       1
#define SCPMO_CNF_SSR_riid      17
#define SCPMS_CNF_SSR_riid      2
#define SCPMO_CNF_SSR_label_fmt 19
#define SCPMS_CNF_SSR_label_fmt 1
#define SCPMO_CNF_SSR_reserved  20
#define SCPMS_CNF_SSR_reserved  20
#define SCPMO_CNF_SSR_padding   20
#define SCPMS_CNF_SSR_padding   20

/* ADD_CONC and END_CONC */
#define SCPML_ADD_CONC           32
#define SCPML_END_CONC           32
#define SCPMO_ADD_CONC_cnf_ver   0
#define SCPMS_ADD_CONC_cnf_ver   1
#define SCPMO_ADD_CONC_ssr_type  1
#define SCPMS_ADD_CONC_ssr_type  1
#define SCPMO_ADD_CONC_ssr_spc   2
#define SCPMS_ADD_CONC_ssr_spc   4
#define SCPMO_ADD_CONC_ssr_ssn   6
#define SCPMS_ADD_CONC_ssr_ssn   1
#define SCPMO_ADD_CONC_conc_type 7
#define SCPMS_ADD_CONC_conc_type 1
#define SCPMO_ADD_CONC_conc_spc  8
#define SCPMS_ADD_CONC_conc_spc  4
#define SCPMO_ADD_CONC_conc_ssn  12
#define SCPMS_ADD_CONC_conc_ssn  1
#define SCPMO_ADD_CONC_reserved  13
#define SCPMS_ADD_CONC_reserved  19
#define SCPMO_ADD_CONC_padding   13
#define SCPMS_ADD_CONC_padding   19

/* CNF_TIM, in ticks */
#define SCPML_CNF_TIM              40
#define SCPMO_CNF_TIM_tim_ver      0
#define SCPMS_CNF_TIM_tim_ver      1
#define SCPMO_CNF_TIM_reserved     1
#define SCPMS_CNF_TIM_reserved     1
#define SCPMO_CNF_TIM_T_stat_info  2
#define SCPMS_CNF_TIM_T_stat_info  2
#define SCPMO_CNF_TIM_T_coord_chg  4
#define SCPMS_CNF_TIM_T_coord_chg  2
#define SCPMO_CNF_TIM_T_ignore_sst 6
#define SCPMS_CNF_TIM_T_ignore_sst 2
#define SCPMO_CNF_TIM_Tx           8
#define SCPMS_CNF_TIM_Tx           2
#define SCPMO_CNF_TIM_Ts           10
#define SCPMS_CNF_TIM_Ts           2
#define SCPMO_CNF_TIM_T_hbt        12
#define SCPMS_CNF_TIM_T_hbt        2
#define SCPMO_CNF_TIM_T_bpa        14
#define SCPMS_CNF_TIM_T_bpa        2
#define SCPMO_CNF_TIM_Tconn        16
#define SCPMS_CNF_TIM_Tconn        2
#define SCPMO_CNF_TIM_Tias         18
#define SCPMS_CNF_TIM_Tias         2
#define SCPMO_CNF_TIM_Tiar         20
#define SCPMS_CNF_TIM_Tiar         2
#define SCPMO_CNF_TIM_Trel         22
#define SCPMS_CNF_TIM_Trel         2
#define SCPMO_CNF_TIM_Trpt_rel     24
#define SCPMS_CNF_TIM_Trpt_rel     2
#define SCPMO_CNF_TIM_Tint         26
#define SCPMS_CNF_TIM_Tint         2
#define SCPMO_CNF_TIM_Treset       28
#define SCPMS_CNF_TIM_Treset       2
#define SCPMO_CNF_TIM_Tfr          30
#define SCPMS_CNF_TIM_Tfr          2
#define SCPMO_CNF_TIM_Tconn_inc    32
#define SCPMS_CNF_TIM_Tconn_inc    2
#define SCPMO_CNF_TIM_Tguard       34
#define SCPMS_CNF_TIM_Tguard       2
#define SCPMO_CNF_TIM_padding      36
#define SCPMS_CNF_TIM_padding      4

/* GLST_ADD and GLST_MOD. dpc is 32 point codes of four octets. */
#define SCPML_GLST          136
#define SCPMO_GLST_options  0
#define SCPMS_GLST_options  4
#define SCPMO_GLST_reserved 4
#define SCPMS_GLST_reserved 2
#define SCPMO_GLST_num_pc   6
#define SCPMS_GLST_num_pc   2
#define SCPMO_GLST_dpc      8
#define SCPMS_GLST_dpc      128

/* R_STATS */
#define SCPML_R_STATS              100
#define SCPMO_R_STATS_version      0
#define SCPMS_R_STATS_version      1
#define SCPMO_R_STATS_reserved     1
#define SCPMS_R_STATS_reserved     3
#define SCPMO_R_STATS_rtf_ttype    4
#define SCPMS_R_STATS_rtf_ttype    4
#define SCPMO_R_STATS_rtf_tval     8
#define SCPMS_R_STATS_rtf_tval     4
#define SCPMO_R_STATS_rtf_net_fail 12
#define SCPMS_R_STATS_rtf_net_fail 4
#define SCPMO_R_STATS_rtf_net_cong 16
#define SCPMS_R_STATS_rtf_net_cong 4
#define SCPMO_R_STATS_rtf_ss_fail  20
#define SCPMS_R_STATS_rtf_ss_fail  4
#define SCPMO_R_STATS_rtf_ss_cong  24
#define SCPMS_R_STATS_rtf_ss_cong  4
#define SCPMO_R_STATS_rtf_uu       28
#define SCPMS_R_STATS_rtf_uu       4
#define SCPMO_R_STATS_rtf_sif_err  32
#define SCPMS_R_STATS_rtf_sif_err  4
#define SCPMO_R_STATS_rtf_too_long 36
#define SCPMS_R_STATS_rtf_too_long 4
#define SCPMO_R_STATS_rtf_unknown  40
#define SCPMS_R_STATS_rtf_unknown  4
#define SCPMO_R_STATS_stx_err      44
#define SCPMS_R_STATS_stx_err      4
#define SCPMO_R_STATS_sor_grant    48
#define SCPMS_R_STATS_sor_grant    4
#define SCPMO_R_STATS_sor_deny     52
#define SCPMS_R_STATS_sor_deny     4
#define SCPMO_R_STATS_udts_tx      56
#define SCPMS_R_STATS_udts_tx      4
#define SCPMO_R_STATS_udts_rx      60
#define SCPMS_R_STATS_udts_rx      4
#define SCPMO_R_STATS_num_msg      64
#define SCPMS_R_STATS_num_msg      4
#define SCPMO_R_STATS_lss_msg      68
#define SCPMS_R_STATS_lss_msg      4
#define SCPMO_R_STATS_num_gtt      72
#define SCPMS_R_STATS_num_gtt      4
#define SCPMO_R_STATS_txm_cl0      76
#define SCPMS_R_STATS_txm_cl0      4
#define SCPMO_R_STATS_txm_cl1      80
#define SCPMS_R_STATS_txm_cl1      4
#define SCPMO_R_STATS_rxm_cl0      84
#define SCPMS_R_STATS_rxm_cl0      4
#define SCPMO_R_STATS_rxm_cl1      88
#define SCPMS_R_STATS_rxm_cl1      4
#define SCPMO_R_STATS_rtf_no_reass 92
#define SCPMS_R_STATS_rtf_no_reass 4
#define SCPMO_R_STATS_period       96
#define SCPMS_R_STATS_period       4

/* R_SSR_STATS */
#define SCPML_RS_SSR            32
#define SCPMO_RS_SSR_version    0
#define SCPMS_RS_SSR_version    1
#define SCPMO_RS_SSR_ssr_type   1
#define SCPMS_RS_SSR_ssr_type   1
#define SCPMO_RS_SSR_spc        2
#define SCPMS_RS_SSR_spc        4
#define SCPMO_RS_SSR_ssn        6
#define SCPMS_RS_SSR_ssn        1
#define SCPMO_RS_SSR_state      7
#define SCPMS_RS_SSR_state      1
#define SCPMO_RS_SSR_cong_level 8
#define SCPMS_RS_SSR_cong_level 1
#define SCPMO_RS_SSR_bss_msg    9
#define SCPMS_RS_SSR_bss_msg    4
#define SCPMO_RS_SSR_reserved   13
#define SCPMS_RS_SSR_reserved   1
#define SCPMO_RS_SSR_period     14
#define SCPMS_RS_SSR_period     4
#define SCPMO_RS_SSR_padding    18
#define SCPMS_RS_SSR_padding    14

/* R_GLST_STATS. dpc_table is 32 counts of four octets. */
#define SCPML_GLST_STATS              144
#define SCPMO_GLST_STATS_ver          0
#define SCPMS_GLST_STATS_ver          1
#define SCPMO_GLST_STATS_reserved     1
#define SCPMS_GLST_STATS_reserved     1
#define SCPMO_GLST_STATS_num_pc       2
#define SCPMS_GLST_STATS_num_pc       2
#define SCPMO_GLST_STATS_period       4
#define SCPMS_GLST_STATS_period       4
#define SCPMO_GLST_STATS_called_count 8
#define SCPMS_GLST_STATS_called_count 4
#define SCPMO_GLST_STATS_fail_count   12
#define SCPMS_GLST_STATS_fail_count   4
#define SCPMO_GLST_STATS_dpc_table    16
#define SCPMS_GLST_STATS_dpc_table    128

/* TRACE_MASK */
#define SCPML_TRACE_MASK               12
#define SCPMO_TRACE_MASK_op_evt_mask   0
#define SCPMS_TRACE_MASK_op_evt_mask   4
#define SCPMO_TRACE_MASK_ip_evt_mask   4
#define SCPMS_TRACE_MASK_ip_evt_mask   4
#define SCPMO_TRACE_MASK_non_prim_mask 8
#define SCPMS_TRACE_MASK_non_prim_mask 4

/* S_SELTRACE_MASK. Bit 0 of the first octet is reason 0. */
#define SCPML_S_SELTRACE_MASK 10

#endif
