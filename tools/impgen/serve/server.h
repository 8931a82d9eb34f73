/* A live MPM: libelem's agent, with a spool and sockets around it. */
#ifndef IMPGEN_SERVE_SERVER_H
#define IMPGEN_SERVE_SERVER_H

#include "lib/cli/endpoint.h"
#include "node/mpm_agent.h"

typedef struct server_settings {
    agent agent;          /* without its decoder */
    elem_decoder *limits; /* on what comes in */
    const char *spool;
    GSocketAddress *listen;
    GHashTable *hops;    /* the GSocketAddress of each hop in the agent's routes */
    gint64 patience;     /* seconds, with a silent peer */
    gint64 lifetime;     /* seconds, of a bag in the queue */
    gint64 mark_seconds; /* as for a spool */
} server_settings;

/* Returns on SIGINT or SIGTERM. */
void server_run(const server_settings *settings);

#endif
