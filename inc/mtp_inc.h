/* The parameters of the MTP primitives, most significant octet first. */
#ifndef GCT_INC_MTP_INC_H
#define GCT_INC_MTP_INC_H

#include "ss7_inc.h"

/* MTP_MSG_PAUSE and MTP_MSG_RESUME hold the point code alone. MTP_MSG_STATUS may lack the cause. */
#define MTPML_PAUSE             4
#define MTPML_RESUME            4
#define MTPML_STATUS            8
#define MTPMO_STATUS_dpc        0
#define MTPMS_STATUS_dpc        4
#define MTPMO_STATUS_cong_level 4
#define MTPMS_STATUS_cong_level 2
#define MTPMO_STATUS_cause      6
#define MTPMS_STATUS_cause      2

/* The status field of MTP_MSG_STATUS */
#define MTPSTATUS_USER_UNAVAILABLE 1
#define MTPSTATUS_CONGESTED        2

/* Why a remote user part is unavailable */
#define MTPCAUSE_UNKNOWN      0
#define MTPCAUSE_UNEQUIPPED   1
#define MTPCAUSE_INACCESSIBLE 2

#endif
