/* The messages of rsi, which carries GCT messages between hosts. The id of each is the link. */
#ifndef GCT_INC_RSI_INC_H
#define GCT_INC_RSI_INC_H

/* Defines a link, which is idle until UPLINK. Addresses are text, ending in a 0. */
#define RSI_MSG_CONFIG           0x7f80
#define RSIML_CONFIG             68
#define RSIMO_CONFIG_cnc_type    0 /* not used */
#define RSIMS_CONFIG_cnc_type    1
#define RSIMO_CONFIG_conc_id     1 /* the module that gets LNK_STATUS */
#define RSIMS_CONFIG_conc_id     1
#define RSIMO_CONFIG_flags       2
#define RSIMS_CONFIG_flags       2
#define RSIMO_CONFIG_local_port  4
#define RSIMS_CONFIG_local_port  2
#define RSIMO_CONFIG_remote_port 6
#define RSIMS_CONFIG_remote_port 2
#define RSIMO_CONFIG_local_addr  8
#define RSIMS_CONFIG_local_addr  20
#define RSIMO_CONFIG_remote_addr 28
#define RSIMS_CONFIG_remote_addr 20
#define RSIMO_CONFIG_reserved    48
#define RSIMS_CONFIG_reserved    20
#define RSILF_CONFIG_server      0x0001

#define RSI_MSG_UPLINK   0x7f81
#define RSI_MSG_DOWNLINK 0x7f82

/* The status of LNK_STATUS is RSI_LINK_UP or RSI_LINK_DOWN. */
#define RSI_MSG_LNK_STATUS   0x0f83
#define RSI_NO_LINK          0
#define RSI_LINK_UP          1
#define RSI_LINK_DOWN        2
#define RSI_LINK_DEACTIVATED 3

/* An IPv6 address reads as 0. */
#define RSI_MSG_READ_LINK        0x6f84
#define RSIML_READ_LINK          14
#define RSIMO_READ_LINK_laddr    0
#define RSIMS_READ_LINK_laddr    4
#define RSIMO_READ_LINK_lport    4
#define RSIMS_READ_LINK_lport    2
#define RSIMO_READ_LINK_faddr    6
#define RSIMS_READ_LINK_faddr    4
#define RSIMO_READ_LINK_fport    10
#define RSIMS_READ_LINK_fport    2
#define RSIMO_READ_LINK_tcpstate 12
#define RSIMS_READ_LINK_tcpstate 2
#define RSITCPS_CLOSED           0
#define RSITCPS_LISTEN           1
#define RSITCPS_SYN_SENT         2
#define RSITCPS_ESTABLISHED      4

/* A heartbeat that only this rsi sends, on the wire. It has no parameters, and is never delivered.
 */
#define RSIX_MSG_HEARTBEAT 0x0f8f

#define RSIE_BAD_ID       1
#define RSIE_BAD_MSG      5
#define RSIE_BAD_PARAM    6
#define RSIE_NO_RESOURCES 7

#endif
