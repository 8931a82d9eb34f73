#include "codec/inflate_skip.h"

#define ZLIB_CONST
#include <zlib.h>

enum {
    EITHER_HEADER = 32 /* added to the size of the window */
};

struct inflate_skipper {
    z_stream z;
};

inflate_skipper *inflate_skipper_new(void)
{
    inflate_skipper *self = g_new0(inflate_skipper, 1);

    if (inflateInit2(&self->z, EITHER_HEADER + MAX_WBITS) != Z_OK)
        g_error("out of memory");
    return self;
}

void inflate_skipper_free(inflate_skipper *self)
{
    inflateEnd(&self->z);
    g_free(self);
}

inflate_status inflate_skip(inflate_skipper *self, elem_octets piece, size_t *used)
{
    uint8_t unwanted[4096];
    int status;

    *used = MIN(piece.size, UINT32_MAX);
    self->z.next_in = piece.data;
    self->z.avail_in = (uInt)*used;
    do {
        self->z.next_out = unwanted;
        self->z.avail_out = sizeof unwanted;
        status = inflate(&self->z, Z_NO_FLUSH);
    } while (status == Z_OK);
    self->z.next_out = NULL;
    *used -= self->z.avail_in;
    if (status == Z_STREAM_END)
        return INFLATE_OK;
    return status == Z_BUF_ERROR ? INFLATE_SHORT : INFLATE_CORRUPT;
}
