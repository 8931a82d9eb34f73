/* Virtual time, and links that carry one packet at a time. The capture has every packet that is
 * sent. */
#ifndef IMPGEN_SIMULATE_WORLD_H
#define IMPGEN_SIMULATE_WORLD_H

#include "impgen/simulate/scenario.h"
#include "lib/capture/writer.h"
#include "lib/cli/rng.h"

#include <jansson.h>

typedef struct world {
    const scenario *plan;
    uint64_t now;
    rng dice;
    capture_writer writer;
    json_t *truth;
    GSequence *events;
    uint64_t serial;
    GPtrArray *channels;  /* by link */
    GPtrArray *leftovers; /* see world_own */
    uint16_t ports;
} world;

world world_new(const scenario *plan, uint64_t seed, GString *capture);
void world_clear(world *w);

/* Runs until nothing is left to happen. False if the time or `max_size` octets of capture ran out
 * first. */
bool world_run(world *w, size_t max_size);

typedef void happening(world *w, void *context);

void world_after(world *w, uint64_t delay, happening *what, void *context);

/* Returns `thing`, which is freed with the world. */
void *world_own(world *w, void *thing, GDestroyNotify destroy);

elem_time world_time(const world *w);

/* How long a node stays under EMCON from now on. */
uint64_t world_silence(const world *w, const node_plan *node);

/* Adds an entry to one of the truth's lists, and returns it. */
json_t *world_record(const world *w, const char *list, json_t *entry);

typedef struct frame frame;

struct frame {
    const link_plan *link;
    const node_plan *from;
    socket_pair ends;
    uint8_t tcp_flags; /* 0 for UDP */
    uint32_t sequence;
    uint32_t acknowledged;
    GBytes *data;
    void (*landed)(world *w, const frame *sent); /* when it has crossed the link, or would have */
    void *context;
    uint64_t sent_at; /* world_send sets it */
};

/* Queues a copy, which takes the data. It waits for the link, and for the end of any EMCON. */
void world_send(world *w, const frame *packet);

/* Draws whether one receiver hears a frame that has landed. */
bool world_hears(world *w, const frame *packet);

uint64_t link_airtime(const link_plan *link, size_t octets);

/* A message's text with CRLF, and as much filling as it asks for, for buffer_free. */
GString *world_text_of(world *w, const message_plan *message);

/* How long it would take, from now, for a word from this node to cross the link. */
uint64_t world_wait_for(const world *w, const link_plan *link, const node_plan *from);

#endif
