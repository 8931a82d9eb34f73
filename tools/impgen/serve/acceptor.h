/* The connections that others open (RFC 759 section 5.2, the Acceptor). */
#ifndef IMPGEN_SERVE_ACCEPTOR_H
#define IMPGEN_SERVE_ACCEPTOR_H

#include "impgen/serve/session.h"

typedef struct acceptor {
    live_mpm *mpm;
    GSocket *listener;
    GSource *watch; /* NULL while it takes no more */
    size_t connections;
    size_t most_connections;
    bool is_failing;
} acceptor;

/* Exits if it cannot listen. */
void acceptor_open(acceptor *self, live_mpm *mpm, GSocketAddress *address, size_t most_connections);
void acceptor_close(acceptor *self);

/* Call it now and then: it goes on after a pause. */
void acceptor_resume(acceptor *self);

#endif
