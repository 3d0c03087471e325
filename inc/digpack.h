/* Digits packed two to an octet, the first in the low half. Offsets count digits. */
#ifndef GCT_INC_DIGPACK_H
#define GCT_INC_DIGPACK_H

#include "system.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each gives 0, and leaves the neighbouring digits as they were. */
int pack_digits(u8* dest, u16 offset, const u8* digits, u16 count);
int unpack_digits(u8* dest, const u8* src, u16 offset, u16 count);
int move_digits(u8* dest, u16 dest_offset, const u8* src, u16 src_offset, u16 count);

#ifdef __cplusplus
}
#endif

#endif
