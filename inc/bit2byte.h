/* Bit fields in one octet, and bit maps. Bit 0 is the least significant. */
#ifndef GCT_INC_BIT2BYTE_H
#define GCT_INC_BIT2BYTE_H

#include "system.h"

#ifdef __cplusplus
extern "C" {
#endif

void bit_to_byte(u8* dest, u8 value, u8 offset);
void bits_to_byte(u8* dest, u8 value, u8 offset, u8 width);
u8 bit_from_byte(u8 value, u8 offset);
u8 bits_from_byte(u8 value, u8 offset, u8 width);

/* Index 0 is bit 0 of base[0]. */
void bit_set(u8* base, u16 index);
void bit_clear(u8* base, u16 index);
int bit_test(const u8* base, u16 index);

#ifdef __cplusplus
}
#endif

#endif
