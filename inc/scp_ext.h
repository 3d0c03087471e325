/* What this SCCP adds to scp_inc.h. Message types are 0x?770 to 0x?77f, and parameter names start
 * at 0x80. */
#ifndef GCT_INC_SCP_EXT_H
#define GCT_INC_SCP_EXT_H

#include "scp_inc.h"

/* Reads how many messages the module could not send. A status of 1 also sets the counts to 0. */
#define SCPX_MSG_R_LOSSES       0x6770
#define SCPXML_LOSSES           12
#define SCPXMO_LOSSES_no_buffer 0 /* getm failed */
#define SCPXMS_LOSSES_no_buffer 4
#define SCPXMO_LOSSES_not_sent  4 /* GCT_send failed */
#define SCPXMS_LOSSES_not_sent  4
#define SCPXMO_LOSSES_held_back 8 /* events and traces for a module that was not keeping up */
#define SCPXMS_LOSSES_held_back 4

/* Sets what a local subsystem wants of its connections. The id is the SSN, or 0 for those that
 * belong to no subsystem, such as relayed ones. */
#define SCPX_MSG_CNF_CO          0x7771
#define SCPXML_CNF_CO            8
#define SCPXMO_CNF_CO_options    0
#define SCPXMS_CNF_CO_options    4
#define SCPXMO_CNF_CO_T_aic      4 /* ticks without N-DATA before the user is asked; 0 for never */
#define SCPXMS_CNF_CO_T_aic      2
#define SCPXMO_CNF_CO_T_aic_resp 6 /* ticks for its answer; 0 for 100 */
#define SCPXMS_CNF_CO_T_aic_resp 2
#define SCPXCOF_KEEP             0x0001 /* keep connections while their far end cannot be reached */
#define SCPXCOF_DROP             0x0002 /* end them as soon as it cannot */
#define SCPXCOF_INFORM           0x0004 /* send N-INFORM indications */
#define SCPXCOF_JOIN             0x0008 /* join more-data segments, up to 4096 octets */

/* Primitives with no parameters: does the user still know this connection; and it does. */
#define SCPXPT_N_INACT_IND  0x80
#define SCPXPT_N_INACT_RESP 0x81

/* In N-INFORM; one octet. RECOVERED ends a failure or congestion. */
#define SCPXPN_INFORM_REASON       0x81
#define SCPXIR_PROVIDER_FAILURE    1
#define SCPXIR_PROVIDER_CONGESTION 2
#define SCPXIR_PROVIDER_RECOVERED  3
#define SCPXIR_USER_FAILURE        4
#define SCPXIR_USER_CONGESTION     5
#define SCPXIR_USER_RECOVERED      6
#define SCPXIR_UNSPECIFIED         7

/* Adds and removes a permanent connection. The id is its connection id, an outgoing one. */
#define SCPX_MSG_PERM_ADD      0x7772
#define SCPX_MSG_PERM_REM      0x7773
#define SCPXML_PERM            15
#define SCPXMO_PERM_ssn        0
#define SCPXMS_PERM_ssn        1
#define SCPXMO_PERM_pro_class  1 /* 2 or 3 */
#define SCPXMS_PERM_pro_class  1
#define SCPXMO_PERM_credit     2
#define SCPXMS_PERM_credit     1
#define SCPXMO_PERM_spc        3 /* the far end */
#define SCPXMS_PERM_spc        4
#define SCPXMO_PERM_local_ref  7
#define SCPXMS_PERM_local_ref  4
#define SCPXMO_PERM_remote_ref 11
#define SCPXMS_PERM_remote_ref 4

/* Audits connections, one for each request: the next that is in use, or with a status of 1 the one
 * whose connection id is in the id field. The answer ends in a parameter list, with the called and
 * calling addresses if they are known. */
#define SCPX_MSG_R_CONN          0x6771
#define SCPXML_R_CONN            36
#define SCPXMO_R_CONN_next       0 /* in: where to start, at first 0; out: where to go on */
#define SCPXMS_R_CONN_next       4
#define SCPXMO_R_CONN_users      4 /* out: connections that end here */
#define SCPXMS_R_CONN_users      4
#define SCPXMO_R_CONN_relayed    8 /* out: connections coupled here */
#define SCPXMS_R_CONN_relayed    4
#define SCPXMO_R_CONN_buffers    12 /* out: buffers that hold waiting data */
#define SCPXMS_R_CONN_buffers    4
#define SCPXMO_R_CONN_state      16 /* out: SCPXCS_; the rest is valid unless this is NONE */
#define SCPXMS_R_CONN_state      1
#define SCPXMO_R_CONN_flags      17 /* SCPXCF_ */
#define SCPXMS_R_CONN_flags      1
#define SCPXMO_R_CONN_conn_id    18
#define SCPXMS_R_CONN_conn_id    2
#define SCPXMO_R_CONN_ssn        20
#define SCPXMS_R_CONN_ssn        1
#define SCPXMO_R_CONN_module_id  21
#define SCPXMS_R_CONN_module_id  1
#define SCPXMO_R_CONN_pro_class  22
#define SCPXMS_R_CONN_pro_class  1
#define SCPXMO_R_CONN_credit     23
#define SCPXMS_R_CONN_credit     1
#define SCPXMO_R_CONN_spc        24
#define SCPXMS_R_CONN_spc        4
#define SCPXMO_R_CONN_local_ref  28
#define SCPXMS_R_CONN_local_ref  4
#define SCPXMO_R_CONN_remote_ref 32
#define SCPXMS_R_CONN_remote_ref 4
#define SCPXCS_NONE              0
#define SCPXCS_INCOMING          1
#define SCPXCS_OUTGOING          2
#define SCPXCS_CANCELLED         3
#define SCPXCS_ESTABLISHED       4
#define SCPXCS_RESET_INCOMING    5
#define SCPXCS_RESET_OUTGOING    6
#define SCPXCS_RELEASING         7
#define SCPXCF_HAS_USER          0x01 /* conn_id, ssn and module_id are valid */
#define SCPXCF_RELAYED           0x02
#define SCPXCF_PERMANENT         0x04

/* In GTT_ADD and GTT_MOD; four octets. Of the rules that match equally well, the one with the
 * lowest order is used. Without it, rules go by their index, after any that have an order. */
#define SCPXPN_GTT_ORDER 0x82

/* In GTT_ADD and GTT_MOD; one octet. With value 1, the variable part of an enhanced rule ends
 * where the digits after it first occur, so that 12+67 takes 1234567 but not 1236767. */
#define SCPXPN_GTT_SHORTEST_MATCH 0x80

#endif
