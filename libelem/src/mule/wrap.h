/* Writing CompressedData. */
#ifndef MULE_WRAP_H
#define MULE_WRAP_H

#include "base/octets.h"

enum {
    ZLIB_USUAL_LEVEL = 6
};

/* Appends a zlib stream of `data`, `times` over, at a level from 0 to 9. */
void deflate_zlib(GString *out, elem_octets data, uint64_t times, int level);

/* Makes CompressedData of the zlib stream that fills `out` from `start`. */
void cdt_enclose(GString *out, size_t start, uint8_t content_type, bool explicit_tags);

/* Appends a MULE payload, or X.400, as CompressedData. */
void mule_wrap(GString *out, elem_octets payload, bool explicit_tags);

#endif
