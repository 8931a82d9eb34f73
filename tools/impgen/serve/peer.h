/*
 * A connection that carries bags, in either direction. Nothing here waits, and each turn of the
 * main loop gives a peer only a short time, so that none holds up the others.
 */
#ifndef IMPGEN_SERVE_PEER_H
#define IMPGEN_SERVE_PEER_H

#include "imp/framer.h"
#include "lib/cli/endpoint.h"
#include "node/parcel.h"
#include "track/budget.h"

typedef struct peer peer;

/* What the peers of one MPM have in common. */
typedef struct peer_pool {
    elem_decoder *decoder;
    budget state; /* the peer that has been idle longest comes first */
    void (*connected)(peer *self);
    void (*take)(peer *self, parcel *taken);
    void (*end_bag)(peer *self);
    void (*closed)(peer *self, bool cleanly);
    void *context;
} peer_pool;

struct peer {
    budget_entry entry;
    peer_pool *pool;
    GSocket *socket;
    GSource *watch;
    GIOCondition watched;
    guint worker;
    imp_framer framer;
    GQueue bags; /* of GBytes */
    GPtrArray *parcels;
    guint next_parcel;
    GString *output;
    size_t written;
    bool is_ours; /* so it closes its side once all is written */
    bool connecting;
    bool input_ended;
    bool output_ended;
    size_t awaited; /* replies that it stays open for */
    gint64 active_at;
    void *data; /* the pool's user's */
};

/* It takes the socket. One that is ours must have begun to connect. */
peer *peer_new(peer_pool *pool, GSocket *socket, bool is_ours);

void peer_send(peer *self, elem_octets bags);

/* Frees it. Unless it ends `cleanly`, the other side sees a reset. */
void peer_close(peer *self, bool cleanly);

/* Whether all that it has been given is written, and all that it has read is handled. */
bool peer_is_settled(const peer *self);

#endif
