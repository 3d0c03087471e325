/* Asking a module for its name and version, and answering. Each call gives 0 on success. */
#ifndef GCT_INC_IDENT_H
#define GCT_INC_IDENT_H

#include "msg.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Sends GEN_MSG_MOD_IDENT to target. The answer goes to requester. */
int ID_req_ident(u8 requester, u8 target, u8 id);

/* Fills in the parameters of a received GEN_MSG_MOD_IDENT. The caller then confirms the message. */
int ID_build_ident(M_FRAME* m, u16 module_type, u8 major, u8 minor, const u8* text);

#ifdef __cplusplus
}
#endif

#endif
