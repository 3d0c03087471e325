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

/* In GTT_ADD and GTT_MOD; one octet. With value 1, the variable part of an enhanced rule ends
 * where the digits after it first occur, so that 12+67 takes 1234567 but not 1236767. */
#define SCPXPN_GTT_SHORTEST_MATCH 0x80

#endif
