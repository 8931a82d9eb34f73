/*
 * Both directions of an NNTP connection, with holes. The first octet says whether the start was
 * captured. After it, 0xfe changes the direction, and 0xff loses as many octets as the next says.
 */
#include "target.h"

#include "track/stream.h"

enum {
    TURN = 0xfe,
    HOLE = 0xff
};

static void ignore(const elem_event *event, void *context)
{
    (void)event;
    (void)context;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_decoder *decoder = feed_decoder_new(ignore, NULL);

    /* Low limits, so that what is unfinished gets dropped. */
    if (size > 0 && (data[0] & 2) != 0) {
        elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, 300);
        elem_decoder_set(decoder, ELEM_OPTION_MAX_STATE, limit_table[ELEM_OPTION_MAX_STATE].least);
    }

    elem_tracker *tracker = elem_tracker_new(decoder, report_at_once, NULL);
    elem_stream *streams[2];
    uint32_t sequences[2] = {0};

    for (size_t i = 0; i < G_N_ELEMENTS(streams); i++) {
        streams[i] = elem_stream_new(tracker, ELEM_KIND_NNTP, 0, size > 0 && (data[0] & 1) != 0);
        streams[i]->connection = 1;
    }
    for (size_t start = 1, end = 1, side = 0; start < size; start = ++end) {
        while (end < size && data[end] < TURN)
            end++;
        elem_stream_feed(streams[side], &(elem_packet){.frame = 1}, sequences[side],
                         octets_of(data + start, end - start), 0);
        sequences[side] += (uint32_t)(end - start);
        if (end + 1 < size && data[end] == HOLE)
            sequences[side] += data[++end];
        else
            side ^= 1;
    }
    elem_tracker_finish(tracker);
    elem_tracker_free(tracker);
    elem_decoder_free(decoder);
    return 0;
}
