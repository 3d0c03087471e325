/* Numbers in parameter areas. */
#ifndef GCT_INC_PACK_H
#define GCT_INC_PACK_H

#include "system.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Pack or unpack count octets from octet offset on, the most significant first. */
void rpackbytes(u8* dest, int offset, unsigned long value, int count);
unsigned long runpackbytes(const u8* src, int offset, int count);

/* Pack or unpack count bits from bit offset on, the least significant first. Other bits are kept.
 */
void packbits(u8* dest, int offset, unsigned long value, int count);
unsigned long unpackbits(const u8* src, int offset, int count);

#ifdef __cplusplus
}
#endif

#endif
