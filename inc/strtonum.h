/* Reading a number that is decimal, or hexadecimal after 0x. Mind the opposite results. */
#ifndef GCT_INC_STRTONUM_H
#define GCT_INC_STRTONUM_H

#include "system.h"

#ifdef __cplusplus
extern "C" {
#endif

int strtonum(u32* result, const char* text); /* non-zero on success */
int strtou32(u32* result, const char* text); /* 0 on success */

#ifdef __cplusplus
}
#endif

#endif
