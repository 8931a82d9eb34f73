#include "codec/inflate.h"

#include <libdeflate.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    FIRST_GUESS = 4096,
    GROWTH = 4,
    GZIP_WINDOW = 16 + MAX_WBITS
};

/* libdeflate is fast, but says neither where a stream is wrong nor what came before. zlib does. */
static void inflate_slowly(elem_octets stream, int window, size_t room, size_t limit,
                           inflated *result)
{
    z_stream z = {.next_in = stream.data, .avail_in = (uInt)stream.size};
    int status = inflateInit2(&z, window);

    result->size = 0;
    while (status == Z_OK) {
        if (result->size == room) {
            if (room > limit)
                break;
            room = MIN(2 * room, limit + 1);
            result->data = g_realloc(result->data, room);
        }
        z.next_out = result->data + result->size;
        z.avail_out = (uInt)(room - result->size);
        status = inflate(&z, Z_NO_FLUSH);
        result->size = room - z.avail_out;
        /* A gzip file may have several members. */
        if (status == Z_STREAM_END && window == GZIP_WINDOW &&
            octets_begin(octets_of(z.next_in, z.avail_in), "\x1f\x8b"))
            status = inflateReset(&z);
    }
    result->consumed = stream.size - z.avail_in;
    result->fault = z.msg != NULL ? z.msg : "it needs a dictionary";
    if (result->size > limit)
        result->status = INFLATE_TOO_LARGE;
    else if (status == Z_STREAM_END)
        result->status = INFLATE_OK;
    else
        result->status = status == Z_BUF_ERROR ? INFLATE_SHORT : INFLATE_CORRUPT;
    inflateEnd(&z);
}

static size_t first_room(elem_octets stream, size_t limit)
{
    return (size_t)MIN(limit, (uint64_t)GROWTH * stream.size + FIRST_GUESS);
}

static inflated concluded(inflated result)
{
    if (result.status != INFLATE_TOO_LARGE)
        return result;
    g_free(result.data);
    return (inflated){.status = INFLATE_TOO_LARGE};
}

inflated inflate_zlib(elem_octets stream, size_t limit)
{
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    size_t room = first_room(stream, limit);
    enum libdeflate_result outcome = LIBDEFLATE_BAD_DATA;
    inflated result = {.data = g_malloc(room)};

    while (decompressor != NULL) {
        outcome = libdeflate_zlib_decompress_ex(decompressor, stream.data, stream.size, result.data,
                                                room, &result.consumed, &result.size);
        if (outcome != LIBDEFLATE_INSUFFICIENT_SPACE || room == limit)
            break;
        room = (size_t)MIN(limit, (uint64_t)GROWTH * room);
        g_free(result.data);
        result.data = g_malloc(room);
    }
    libdeflate_free_decompressor(decompressor);
    if (outcome == LIBDEFLATE_INSUFFICIENT_SPACE)
        result.status = INFLATE_TOO_LARGE;
    else if (outcome != LIBDEFLATE_SUCCESS)
        inflate_slowly(stream, MAX_WBITS, room, limit, &result);
    return concluded(result);
}

static inflated inflate_strictly(elem_octets stream, int window, size_t limit)
{
    size_t room = first_room(stream, limit);
    inflated result = {.data = g_malloc(room)};

    inflate_slowly(stream, window, room, limit, &result);
    return concluded(result);
}

inflated inflate_zlib_strictly(elem_octets stream, size_t limit)
{
    return inflate_strictly(stream, MAX_WBITS, limit);
}

inflated inflate_gzip(elem_octets stream, size_t limit)
{
    return inflate_strictly(stream, GZIP_WINDOW, limit);
}
