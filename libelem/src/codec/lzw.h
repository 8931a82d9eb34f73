/* The format of the program compress: Lempel-Ziv-Welch codes of 9 to 16 bits. */
#ifndef CODEC_LZW_H
#define CODEC_LZW_H

#include "codec/inflate.h"

bool lzw_detect(elem_octets data);

/* The format has no checksum and no end mark, so a stream that was cut short looks sound. */
inflated lzw_expand(elem_octets stream, size_t limit);

/* The same in pieces. Free it with g_free. */
typedef struct lzw_expander lzw_expander;
lzw_expander *lzw_expander_new(void);

/* Takes octets from `*packed`, and writes at most `room`. It gives fewer only if it needs more
 * input, or has a fault. */
size_t lzw_expander_step(lzw_expander *self, elem_octets *packed, uint8_t *to, size_t room);
const char *lzw_expander_fault(const lzw_expander *self); /* or NULL */

void lzw_compress(GString *out, elem_octets data);

#endif
