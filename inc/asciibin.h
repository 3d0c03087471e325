/* Hexadecimal characters. Nothing here writes a terminating NUL. */
#ifndef GCT_INC_ASCIIBIN_H
#define GCT_INC_ASCIIBIN_H

#include "system.h"

#ifdef __cplusplus
extern "C" {
#endif

u8 hextobin(char c);                 /* one character; 0 if it is not hexadecimal */
u8 asctobin(const char* text);       /* two characters */
void bintohex(char* dest, u8 value); /* one character, from the low four bits */
void bintoasc(char* dest, u8 value); /* two characters */

#ifdef __cplusplus
}
#endif

#endif
