/* Inflating zlib (RFC 1950) and gzip (RFC 1952) streams under a size limit. */
#ifndef CODEC_INFLATE_H
#define CODEC_INFLATE_H

#include "base/octets.h"

typedef enum inflate_status {
    INFLATE_OK,
    INFLATE_TOO_LARGE, /* there is no data */
    INFLATE_SHORT,     /* with these, the data is what came before the fault */
    INFLATE_CORRUPT
} inflate_status;

typedef struct inflated {
    inflate_status status;
    uint8_t *data; /* for g_free */
    size_t size;
    size_t consumed;
    const char *fault; /* zlib's words for a corrupt stream */
} inflated;

/* This is fast, and takes some malformed streams whose meaning is clear and whose checksum fits. */
inflated inflate_zlib(elem_octets stream, size_t limit);

/* This takes just what the zlib library takes. */
inflated inflate_zlib_strictly(elem_octets stream, size_t limit);

inflated inflate_gzip(elem_octets stream, size_t limit);

#endif
