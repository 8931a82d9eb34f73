/* A TCP connection between neighbours. One segment is on its way at a time, until it is
 * acknowledged. */
#ifndef IMPGEN_SIMULATE_CALL_H
#define IMPGEN_SIMULATE_CALL_H

#include "impgen/simulate/world.h"
#include "lib/transmit/transmitter.h"

typedef struct call call;

/* The sides speak in turns. This is called once all of a turn has arrived. */
typedef void call_listener(world *w, call *on, tcp_side speaker, elem_octets said);

struct call {
    const node_plan *nodes[2]; /* by side */
    call_listener *listener;
    void *context;
    /* The rest is the connection's own. */
    const link_plan *link;
    socket_pair ends;
    uint32_t sequences[2];
    GQueue turns;
    size_t offset; /* in the first turn */
    bool was_heard;
    unsigned losses;
};

/* It closes when neither side has anything left to say. */
call *call_open(world *w, const node_plan *from, const node_plan *to, uint16_t port,
                call_listener *listener, void *context);

/* Adds a turn, which takes `said`. */
void call_say(call *on, tcp_side speaker, GString *said);

/* Whether its handshake is not over, so that nothing has been said. */
bool call_is_opening(const call *on);

/* Takes back all that was to be said. It must be opening. */
void call_retract(call *on);

#endif
