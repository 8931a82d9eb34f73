/* Which frames some data came in, for a reader that wants to save a message's own packets. */
#ifndef LIB_CAPTURE_PROVENANCE_H
#define LIB_CAPTURE_PROVENANCE_H

#include "base/octets.h"

typedef struct fragment_link {
    uint32_t completing; /* the frame that made a datagram whole */
    uint32_t frame;      /* of one of its fragments */
} fragment_link;

typedef struct segment_link {
    uint64_t connection; /* the same for both directions */
    uint32_t frame;
} segment_link;

typedef struct provenance {
    GArray *fragments; /* of fragment_link, in the order of completion */
    GArray *segments;  /* of segment_link, for the connections that are read, in order */
    uint32_t held;     /* the latest frame that has a fragment or such a segment */
    /* While a TCP stream is fed: its frames since its last message, with the present one last. */
    GArray *pending;
    bool was_taken;
} provenance;

void provenance_init(provenance *self);
void provenance_clear(provenance *self);

/* Appends the frames of the message or PDU that has just been found to end in `frame`. */
void provenance_take(provenance *self, uint32_t frame, bool late, GArray *frames);

#endif
