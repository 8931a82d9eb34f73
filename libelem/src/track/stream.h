/* What all kinds of stream share: sequence numbers, holes, and a place in the state limit. */
#ifndef TRACK_STREAM_H
#define TRACK_STREAM_H

#include "track/tracker.h"

typedef struct stream_class {
    /* Takes a segment from offset `seen` on. Unless it is `complete`, a loss follows. */
    void (*feed)(elem_stream *stream, elem_octets segment, size_t seen, bool complete);
    void (*lose)(elem_stream *stream, size_t lost, const char *cause);
    void (*flush)(elem_stream *stream);             /* yields what is unfinished */
    void (*drop)(elem_stream *stream);              /* gives that up, for the state limit */
    size_t (*footprint)(const elem_stream *stream); /* 0 if nothing is unfinished */
    void (*clear)(elem_stream *stream);
} stream_class;

/* The first member of each kind of stream. */
struct elem_stream {
    budget_entry entry; /* in the queue while something is unfinished */
    GList link;
    const stream_class *class;
    elem_tracker *tracker;
    elem_packet latest;
    host_pair hosts;     /* the caller may set them */
    uint64_t connection; /* so it may this, which only the two directions of one connection share */
    uint32_t next_sequence;
    bool is_opaque; /* it has turned to TLS or the like, and nothing more is read */
};

/* A zeroed stream of `size` octets. */
void *stream_new(elem_tracker *tracker, const stream_class *class, size_t size, uint32_t sequence);

/* Yields what is unfinished, as late findings about the stream's latest packet. */
void stream_flush(elem_stream *stream);

#endif
