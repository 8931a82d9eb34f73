#include "lib/cli/decompress.h"

#include "codec/lzw.h"

#define ZLIB_CONST
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

typedef enum step_result {
    STEP_MORE,
    STEP_MEMBER_ENDS,
    STEP_FAULT
} step_result;

/* A step sets `*size` to what it has written, and `*used` to what it has read. */
typedef struct codec {
    uint32_t magic;
    uint32_t mask;
    const char *cut_off; /* NULL if the format has no end mark */
    const char *damaged;
    void *(*begin)(void);
    step_result (*step)(void *state, elem_octets packed, size_t *used, uint8_t *to, size_t *size);
    void (*end)(void *state);
} codec;

struct decompressor {
    const codec *format;
    void *state;
    bool in_member;
    bool failed;
};

static void *begin_gzip(void)
{
    z_stream *z = g_new0(z_stream, 1);

    if (inflateInit2(z, 16 + MAX_WBITS) != Z_OK)
        g_clear_pointer(&z, g_free);
    return z;
}

static step_result step_gzip(void *state, elem_octets packed, size_t *used, uint8_t *to,
                             size_t *size)
{
    z_stream *z = state;

    z->next_in = packed.data;
    z->avail_in = (uInt)packed.size;
    z->next_out = to;
    z->avail_out = (uInt)*size;

    int status = inflate(z, Z_NO_FLUSH);

    *used = packed.size - z->avail_in;
    *size -= z->avail_out;
    if (status == Z_STREAM_END)
        return inflateReset(z) == Z_OK ? STEP_MEMBER_ENDS : STEP_FAULT;
    return status == Z_OK || status == Z_BUF_ERROR ? STEP_MORE : STEP_FAULT;
}

static void end_gzip(void *state)
{
    inflateEnd(state);
    g_free(state);
}

static void *begin_zstd(void)
{
    return ZSTD_createDStream();
}

static step_result step_zstd(void *state, elem_octets packed, size_t *used, uint8_t *to,
                             size_t *size)
{
    ZSTD_inBuffer in = {packed.data, packed.size, 0};
    ZSTD_outBuffer out = {to, *size, 0};
    size_t hint = ZSTD_decompressStream(state, &out, &in);

    *used = in.pos;
    *size = out.pos;
    if (ZSTD_isError(hint))
        return STEP_FAULT;
    return hint == 0 ? STEP_MEMBER_ENDS : STEP_MORE;
}

static void end_zstd(void *state)
{
    ZSTD_freeDStream(state);
}

static void *begin_lz4(void)
{
    LZ4F_dctx *state = NULL;

    return LZ4F_isError(LZ4F_createDecompressionContext(&state, LZ4F_VERSION)) ? NULL : state;
}

static step_result step_lz4(void *state, elem_octets packed, size_t *used, uint8_t *to,
                            size_t *size)
{
    *used = packed.size;

    size_t hint = LZ4F_decompress(state, to, size, packed.data, used, NULL);

    if (LZ4F_isError(hint))
        return STEP_FAULT;
    return hint == 0 ? STEP_MEMBER_ENDS : STEP_MORE;
}

static void end_lz4(void *state)
{
    LZ4F_freeDecompressionContext(state);
}

static void *begin_lzw(void)
{
    return lzw_expander_new();
}

static step_result step_lzw(void *state, elem_octets packed, size_t *used, uint8_t *to,
                            size_t *size)
{
    elem_octets rest = packed;

    *size = lzw_expander_step(state, &rest, to, *size);
    *used = packed.size - rest.size;
    return lzw_expander_fault(state) != NULL ? STEP_FAULT : STEP_MORE;
}

#define FAULTS(name) "the " name " data is cut off", "the " name " data is damaged"

static const codec codecs[] = {
    {0x1f8b0800, 0xffffff00, FAULTS("gzip"), begin_gzip, step_gzip, end_gzip},
    {0x28b52ffd, 0xffffffff, FAULTS("zstd"), begin_zstd, step_zstd, end_zstd},
    /* A skippable frame, with which pzstd begins. */
    {0x502a4d18, 0xf0ffffff, FAULTS("zstd"), begin_zstd, step_zstd, end_zstd},
    {0x04224d18, 0xffffffff, FAULTS("LZ4"), begin_lz4, step_lz4, end_lz4},
    {0x1f9d0000, 0xffff0000, NULL, "the compress data is damaged", begin_lzw, step_lzw, g_free},
};

decompressor *decompressor_new(elem_octets start)
{
    for (const codec *c = codecs;
         start.size >= COMPRESSION_MAGIC && c < codecs + G_N_ELEMENTS(codecs); c++) {
        if ((get_u32(start.data) & c->mask) != c->magic)
            continue;

        decompressor *self = g_new(decompressor, 1);

        *self = (decompressor){c, c->begin(), false, false};
        if (self->state == NULL)
            g_error("out of memory");
        return self;
    }
    return NULL;
}

void decompressor_free(decompressor *self)
{
    self->format->end(self->state);
    g_free(self);
}

size_t decompress(decompressor *self, elem_octets *packed, uint8_t *to, size_t room)
{
    size_t size = 0;

    while (size == 0 && !self->failed) {
        size_t used;

        /* Tapes and block devices leave zeros after a member. */
        while (!self->in_member && packed->size > 0 && packed->data[0] == 0)
            *packed = octets_from(*packed, 1);
        if (!self->in_member && packed->size == 0)
            break;
        size = room;

        step_result result = self->format->step(self->state, *packed, &used, to, &size);

        *packed = octets_from(*packed, used);
        self->in_member = result == STEP_MORE;
        self->failed = result == STEP_FAULT;
        if (self->in_member && packed->size == 0)
            break;
    }
    return size;
}

const char *decompressor_fault(const decompressor *self, bool at_end)
{
    if (self->failed)
        return self->format->damaged;
    return at_end && self->in_member ? self->format->cut_off : NULL;
}
