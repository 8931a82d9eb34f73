#include "mule/inflate.h"

#include <libdeflate.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    FIRST_GUESS = 4096,
    GROWTH = 4
};

/* libdeflate is fast, but says neither where a stream is wrong nor what came before. zlib does. */
static void salvage(elem_octets stream, size_t room, size_t limit, inflated *result)
{
    z_stream z = {.next_in = stream.data, .avail_in = (uInt)stream.size};
    int status = inflateInit(&z);

    while (status == Z_OK) {
        if (z.total_out == room) {
            if (room > limit)
                break;
            room = MIN(2 * room, limit + 1);
            result->data = g_realloc(result->data, room);
        }
        z.next_out = result->data + z.total_out;
        z.avail_out = (uInt)(room - z.total_out);
        status = inflate(&z, Z_NO_FLUSH);
    }
    result->size = z.total_out;
    result->consumed = z.total_in;
    result->fault = z.msg != NULL ? z.msg : "it needs a dictionary";
    if (z.total_out > limit)
        result->status = INFLATE_TOO_LARGE;
    else if (status == Z_STREAM_END)
        result->status = INFLATE_OK;
    else
        result->status = status == Z_BUF_ERROR ? INFLATE_SHORT : INFLATE_CORRUPT;
    inflateEnd(&z);
}

inflated inflate_zlib(elem_octets stream, size_t limit)
{
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    uint64_t room = MIN(limit, (uint64_t)GROWTH * stream.size + FIRST_GUESS);
    enum libdeflate_result outcome = LIBDEFLATE_BAD_DATA;
    inflated result = {.data = g_malloc(room)};

    while (decompressor != NULL) {
        outcome = libdeflate_zlib_decompress_ex(decompressor, stream.data, stream.size, result.data,
                                                room, &result.consumed, &result.size);
        if (outcome != LIBDEFLATE_INSUFFICIENT_SPACE || room == limit)
            break;
        room = MIN(limit, GROWTH * room);
        g_free(result.data);
        result.data = g_malloc(room);
    }
    libdeflate_free_decompressor(decompressor);
    if (outcome == LIBDEFLATE_INSUFFICIENT_SPACE)
        result.status = INFLATE_TOO_LARGE;
    else if (outcome != LIBDEFLATE_SUCCESS)
        salvage(stream, room, limit, &result);
    if (result.status == INFLATE_TOO_LARGE) {
        g_free(result.data);
        return (inflated){.status = INFLATE_TOO_LARGE};
    }
    return result;
}
