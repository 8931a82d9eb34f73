/* Decoding an input in memory, whatever its kind, as impdump would. */
#ifndef LIB_CAPTURE_FEED_H
#define LIB_CAPTURE_FEED_H

#include "report/report.h"

enum {
    /* The size limit while fuzzing, so that a bomb costs little. */
    FUZZ_MAX_SIZE = 1 << 20
};

/* A decoder with that limit. */
elem_decoder *feed_decoder_new(elem_sink *sink, void *context);

/*
 * A capture is read twice if `hindsight` is set. What is of no known kind is read as bags. False if
 * it is a capture file that is itself damaged.
 */
bool feed_input(elem_decoder *decoder, elem_octets data, bool hindsight);

/* Feeds one datagram by itself. */
void feed_datagram(elem_decoder *decoder, elem_octets datagram);

#endif
