/* One direction of a TCP connection: it holds early segments back, and feeds a stream in order. */
#ifndef LIB_CAPTURE_FLOW_H
#define LIB_CAPTURE_FLOW_H

#include "lib/capture/services.h"

typedef enum flow_phase {
    FLOW_NEW,
    FLOW_SETTLING, /* it began without a SYN, and an earlier segment may yet come */
    FLOW_OPEN,
    FLOW_ENDED
} flow_phase;

/* Positions are sequence numbers that do not wrap. */
typedef struct flow {
    budget_entry entry;
    uint64_t key;
    traffic *seen;
    endpoints ends;
    service carried;
    flow_phase phase;
    elem_stream *stream; /* while it is open, if this direction is read */
    uint64_t start;
    uint64_t next;
    uint64_t end; /* of its octets, once a FIN has come; otherwise 0 */
    /* Without a SYN, it reads what comes from before the first octet that `stream` was given. */
    struct flow *earlier;
    bool from_syn;
    bool syn_again;      /* since it ended, with the same number */
    uint64_t first_hash; /* of its first segment */
    size_t first_size;
    bool has_acknowledged;
    uint32_t acknowledging; /* the other direction, up to this number */
    GArray *frames;         /* since its last message, if provenance is kept */
    GTree *early;
    size_t early_size;
    GList waiting; /* in seen->holes while its data is set */
    int64_t waiting_since;
    uint64_t acknowledged; /* by the other direction, when it began to wait */
} flow;

flow *flow_find(const traffic *seen, const endpoints *ends);

/* A new one between `seen->ends`. */
flow *flow_open(traffic *seen, service carried);

uint64_t flow_position(const flow *f, uint32_t sequence);

/* Each begins a stream, after ending any that the same ports carried before. */
void flow_begin(flow *f, uint32_t sequence, bool at_start);
void flow_begin_unsettled(flow *f, uint32_t sequence);

/* Notes, if provenance is kept, that the latest packet belongs to its connection. */
void flow_note_packet(const flow *f);

/* Takes the data of the latest packet. */
void flow_add(flow *f, uint64_t position, slice data);

/* The other direction has acknowledged up to here, so a hole before that will not be filled. */
void flow_note_acknowledged(flow *f, uint32_t sequence);

/* Call it after each change. */
void flow_conclude(flow *f);

/* Stops waiting for what should have come a while ago. */
void flows_pass_holes(traffic *seen);

#endif
