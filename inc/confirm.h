/* Finishing with a request. */
#ifndef GCT_INC_CONFIRM_H
#define GCT_INC_CONFIRM_H

#include "msg.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Returns m to its sender as a confirmation if rsp_req asks for one, and otherwise releases it.
 * Use it in place of relm. Gives 0 on success; the caller never holds m afterwards. */
int confirm_msg(M_FRAME* m);

#ifdef __cplusplus
}
#endif

#endif
