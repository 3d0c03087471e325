/* The integer types of the GCT interface. Each has the same width in 32-bit and 64-bit programs. */
#ifndef GCT_INC_SYSTEM_H
#define GCT_INC_SYSTEM_H

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef signed char s8;
typedef short s16;
typedef int s32;

#endif
