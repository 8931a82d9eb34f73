/* Articles, batches and NNTP. A stream must report the same however it is cut. */
#include "target.h"

#include "base/hash.h"
#include "codec/lzw.h"

static void digest_event(const elem_event *event, void *context)
{
    uint64_t *digest = context;

    *digest = hash_number(*digest, event->field != NULL ? event->field->id : 0);
    *digest = hash_number(hash_number(*digest, event->offset), event->length);
}

static uint64_t digest_of(elem_kind kind, elem_octets input, size_t step)
{
    uint64_t digest = 0;
    elem_decoder *decoder = feed_decoder_new(digest_event, &digest);
    elem_tracker *tracker = elem_tracker_new(decoder, report_at_once, NULL);
    elem_stream *stream = elem_stream_new(tracker, kind, 0, true);

    for (size_t offset = 0; offset < input.size; offset += step)
        elem_stream_feed(stream, &(elem_packet){0}, (uint32_t)offset,
                         octets_at(input, (span){offset, step}), 0);
    elem_stream_close(stream);
    elem_tracker_free(tracker);
    elem_decoder_free(decoder);
    return digest;
}

static void check_compress(elem_octets input)
{
    GString *packed = g_string_new(NULL);

    lzw_compress(packed, input);

    inflated again = lzw_expand(octets_of_buffer(packed), input.size);

    g_assert_true(again.status == INFLATE_OK &&
                  octets_equal(octets_of(again.data, again.size), input));
    g_free(again.data);
    buffer_free(packed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = octets_of(data, size);
    elem_kind kind = octets_begin(input, "POST") ? ELEM_KIND_NNTP : ELEM_KIND_NEWS;

    exercise(kind, input);
    g_assert_cmpuint(digest_of(kind, input, size + 1), ==, digest_of(kind, input, 1 + size % 23));
    if (size % 16 == 0)
        check_compress(input);
    return 0;
}
