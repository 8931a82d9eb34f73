/* Finding the end of a zlib or gzip stream that comes in pieces, and whose content is not wanted.
 */
#ifndef CODEC_INFLATE_SKIP_H
#define CODEC_INFLATE_SKIP_H

#include "codec/inflate.h"

enum {
    INFLATE_SKIPPER_SIZE = 40 << 10 /* zlib's window and tables */
};

typedef struct inflate_skipper inflate_skipper;

inflate_skipper *inflate_skipper_new(void);
void inflate_skipper_free(inflate_skipper *self);

/* Sets how much of the piece belongs to the stream. INFLATE_SHORT says that it goes on. */
inflate_status inflate_skip(inflate_skipper *self, elem_octets piece, size_t *used);

#endif
