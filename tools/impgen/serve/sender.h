/* Handing the queue's bags to one next hop (RFC 759 section 5.2, the Foreign Net Sender). */
#ifndef IMPGEN_SERVE_SENDER_H
#define IMPGEN_SERVE_SENDER_H

#include "impgen/serve/session.h"

/* The caller sets the first members, and leaves the rest zero. Times are in microseconds. */
typedef struct hop_sender {
    live_mpm *mpm;
    const char *hop;
    GSocketAddress *address;
    size_t most_connections;
    gint64 lifetime; /* of a bag in the queue */
    bool is_stopped;
    /* The rest is the sender's own. */
    size_t connections;
    unsigned failures; /* to connect, in a row */
    gint64 retry_at;
    bool is_calling;
    bool is_giving_up;
} hop_sender;

/* Opens a connection, if a bag is due and the hop may be called. */
void hop_sender_call(hop_sender *self);

#endif
