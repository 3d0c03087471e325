/* The options of this SCCP that the DSI manual does not have. scp_ext.h includes this.
 *
 * One request gives all the options of one subject, which its id names. It is a parameter list. A
 * number has one to four octets, the most significant first; digits are ASCII; a list repeats its
 * parameter. What is left out takes its default, so a request with only the key undoes the last.
 *
 * Wherever a point code has four octets, here or in a DSI message, the first is its network. */
#ifndef GCT_INC_SCP_OPT_H
#define GCT_INC_SCP_OPT_H

#define SCPX_MSG_OPTIONS 0x777b

/* The node as a whole, which has no key. Times are in ticks. */
#define SCPXO_NODE                   0
#define SCPXON_LONGEST_MATCH         0xa0 /* 1: among DSI's rules too, the most digits win */
#define SCPXON_TITLE_IS_POINT        0xa1 /* 1: ANSI translation type 4 */
#define SCPXON_ISNI                  0xa2
#define SCPXON_INS                   0xa3
#define SCPXON_INTERWORKING          0xa4 /* 1: add, and heed, message type interworking */
#define SCPXON_CONGESTION_CONTROL    0xa5 /* 1: ITU's, by importance */
#define SCPXON_RESTRICTION_LEVELS    0xa6
#define SCPXON_RESTRICTION_SUBLEVELS 0xa7
#define SCPXON_PROMOTE_IMPORTANCE    0xa8 /* 1: importance alone makes an XUDT */
#define SCPXON_SCCP_STATUS           0xa9 /* 1: track and test each remote SCCP as a whole */
#define SCPXON_ANNOUNCE_RESTART      0xaa /* 1: send SSA for SSN 1 after a restart */
#define SCPXON_REASSEMBLIES          0xab
#define SCPXON_TIMERS                0xac /* the defaults of CNF_TIM: 1 ITU's, 2 ANSI's */
#define SCPXON_T_REASSEMBLY          0xad
#define SCPXON_T_SST_STEP            0xae /* each status test waits this much longer ... */
#define SCPXON_T_SST_MAX             0xaf /* ... up to this */
#define SCPXON_T_SRT                 0xb0
#define SCPXON_T_ATTACK              0xb1
#define SCPXON_T_DECAY               0xb2
#define SCPXON_T_CON                 0xb3
#define SCPXON_T_MTP_RESTART         0xb4
#define SCPXON_ALARM_ID              0xb5 /* the module that gets SCPX_MSG_ALARM_IND */
#define SCPXON_ALARM_LEVEL           0xb6 /* the least severity that is kept and sent: SCPXAS_ */
#define SCPXON_STANDBY               0xb7 /* with smb_id: who picks the primary. 1 the network, 2 a command */
#define SCPXON_LINKS_ID              0xb8 /* the m3ua that reports the AS state */
#define SCPXON_T_LEASE               0xb9 /* m3ua gives up the traffic after this much silence */
#define SCPXON_BACKLOG               0xba /* messages that may wait in SCCP for each module */

/* A network, whose key is its number. Network 0 is that of CONFIG, and does not accept the first
 * five options. If a network shares its MTP with network 0, the high octet of the id of each MTP
 * primitive is the network's number. */
#define SCPXO_NETWORK               1
#define SCPXON_NUMBER               0x90
#define SCPXON_VARIANT              0xc0 /* 1 ITU, 2 ITU with 24 bits, 3 ANSI, 4 Japan */
#define SCPXON_OWN_PC               0xc1
#define SCPXON_MTP_ID               0xc2
#define SCPXON_SIO                  0xc3
#define SCPXON_SLS_BITS             0xc4
#define SCPXON_ALIASES              0xc5 /* a list: more point codes of this node */
#define SCPXON_USERS                0xc6 /* a list: modules whose addresses use this variant */
#define SCPXON_BY_NATIONAL_BIT      0xc7 /* 1: in ANSI, an address with bit 8 clear is ITU's */
#define SCPXON_COUNTRY              0xc8 /* digits, with which titles are made international */
#define SCPXON_AREA                 0xc9
#define SCPXON_INTERNATIONAL_PREFIX 0xca
#define SCPXON_NATIONAL_PREFIX      0xcb
#define SCPXON_MARKS_ODD            0xcc /* 1: an odd number from ITU gets a title of indicator 1 */
/* What the network's signalling points support. A remote point may have these options too. */
#define SCPXON_MESSAGES 0xd0 /* 1 UDT alone, 2 also XUDT, 3 also LUDT */
#define SCPXON_MAX_SIF  0xd1
#define SCPXON_EDITION  0xd2 /* 1 T1.112-1992, 2 a later one */
#define SCPXON_UPGRADE  0xd3 /* 1: a UDT that is relayed for more translation goes as XUDT */

/* A remote point, whose key is its point code. */
#define SCPXO_POINT       2
#define SCPXON_PC         0x91
#define SCPXON_TRANSLATOR 0xd4 /* 1: an adjacent translator, for the traffic mix */
#define SCPXON_TAKES_INS  0xd5

/* A remote subsystem, whose key is its point code and SSN. */
#define SCPXO_REMOTE  3
#define SCPXON_SSN    0x92
#define SCPXON_BACKUP 0xd8 /* the point that gets SBR and SNR about the subsystem */

/* A subsystem number, which is the key. */
#define SCPXO_SUBSYSTEM    4
#define SCPXON_DIVERT      0xe0 /* 1: class 0 to this SSN avoids a congested point */
#define SCPXON_MORE_STATUS 0xe1 /* 1: the local subsystem gets SCPXMT_ indications */
#define SCPXON_TRAFFIC_MIX 0xe2 /* 1: the local subsystem gets N-TRAFFIC */
#define SCPXON_REPLICATES  0xe3 /* a list: replicates that must all grant a withdrawal */
#define SCPXON_ROLE        0xe4 /* 1: the local subsystem gets SCPXMT_ROLE */

/* The route to a network that ISNI or INS names. The key is the identifier and its format. */
#define SCPXO_NID         5
#define SCPXON_NID        0x93
#define SCPXON_NID_FORMAT 0x94 /* 0 for SS7's, or INS's network-specific 2 or 3 */
#define SCPXON_VIA        0xe8 /* a list: the first that can be reached is used */
#define SCPXON_MEANS      0xe9 /* the SS7 identifier that a network-specific one stands for */

#endif
