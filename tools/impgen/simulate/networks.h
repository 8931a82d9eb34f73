/* The three kinds of network. Every node takes part in each. */
#ifndef IMPGEN_SIMULATE_NETWORKS_H
#define IMPGEN_SIMULATE_NETWORKS_H

#include "impgen/simulate/world.h"
#include "lib/cli/json_text.h"

/* Runs the whole scenario. False as for world_run. */
bool networks_run(world *w, size_t max_size);

/* Each sets up its nodes, and schedules the messages that are its own. */
void imp_network_start(world *w);
void mule_network_start(world *w);
void news_network_start(world *w);

/* What a message's first event is given. */
typedef struct posting {
    void *network;
    const message_plan *message;
} posting;

/* Schedules `post` for each message of these kinds. */
void network_schedule(world *w, void *network, message_kind first, message_kind last,
                      happening *post);

#endif
