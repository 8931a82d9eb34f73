/* The format of the program compress: Lempel-Ziv-Welch codes of 9 to 16 bits. */
#ifndef CODEC_LZW_H
#define CODEC_LZW_H

#include "codec/inflate.h"

bool lzw_detect(elem_octets data);

/* The format has no checksum and no end mark, so a stream that was cut short looks sound. */
inflated lzw_expand(elem_octets stream, size_t limit);

void lzw_compress(GString *out, elem_octets data);

#endif
