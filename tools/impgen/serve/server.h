/* A live MPM: libelem's agent, with a spool and sockets around it. */
#ifndef IMPGEN_SERVE_SERVER_H
#define IMPGEN_SERVE_SERVER_H

#include "lib/cli/endpoint.h"
#include "node/mpm_agent.h"

typedef struct server_settings {
    agent agent; /* without its functions */
    const char *spool;
    GSocketAddress *listen;
    GHashTable *hops; /* the GSocketAddress of each hop in the agent's routes */
    gint64 patience;  /* with a silent peer, in microseconds */
} server_settings;

/* Returns on SIGINT or SIGTERM. */
void server_run(const server_settings *settings);

#endif
