/*
 * A connection that carries bags, in either direction. Nothing here waits, and each turn of the
 * main loop gives a peer only a short time, so that none holds up the others.
 *
 * RFC 759 has no acknowledgement from hop to hop, so an orderly close stands for one. It means that
 * all that came has been stored, queued or answered. Every other end is a reset.
 */
#ifndef IMPGEN_SERVE_PEER_H
#define IMPGEN_SERVE_PEER_H

#include "imp/framer.h"
#include "impgen/serve/log.h"
#include "lib/cli/endpoint.h"
#include "node/parcel.h"
#include "track/budget.h"

typedef struct peer peer;

/* What the peers of one MPM have in common. */
typedef struct peer_pool {
    elem_decoder *decoder; /* with the limits on what comes in */
    logger *log;
    budget state; /* the peer that has been idle longest comes first */
    void (*take)(peer *self, parcel *taken);
    bool (*end_bag)(peer *self); /* false to be called again, when the peer is no longer held */
    void (*connected)(peer *self);
    void (*closed)(peer *self, const char *trouble); /* NULL for an orderly close */
} peer_pool;

struct peer {
    budget_entry entry;
    peer_pool *pool;
    const char *name; /* the other side's HOST:PORT */
    GSocket *socket;
    GSource *watch;
    GIOCondition watched;
    guint turn;
    imp_framer framer;
    GQueue bags; /* of GBytes */
    GPtrArray *parcels;
    guint next_parcel;
    size_t unhandled; /* octets of those bags and parcels */
    GString *output;
    size_t written;
    int unacknowledged; /* by TCP, when it was last asked */
    bool is_ours;       /* so it sends once, and then closes its side */
    bool connecting;
    bool has_sent; /* peer_send has been called */
    bool input_ended;
    bool output_ended;
    bool is_held;
    bool has_taken; /* any message */
    bool has_skipped;
    bool is_broken;      /* the other side or the network has ended it */
    const char *refusal; /* why it will be reset, or NULL */
    size_t awaited;      /* replies that it stays open for */
    gint64 active_at;
    void *data; /* the pool's user's */
};

/* Sets whether closing a socket resets it, as it must if the process is killed. */
bool socket_set_abortive(GSocket *socket, bool abortive);

/* It takes the socket, which must be abortive. One that is ours must have begun to connect. */
peer *peer_new(peer_pool *pool, GSocket *socket, const char *name, bool is_ours);

void peer_send(peer *self, elem_octets bags);

/* While it is held it hands over nothing, and does not close in order. */
void peer_hold(peer *self, bool is_held);

/* It will end with a reset. `why` must last. */
void peer_refuse(peer *self, const char *why);

/* Whether it has all of the other side's input on disk, and only waits for replies to pass back. */
bool peer_only_waits(const peer *self);

/* For how many microseconds the other side has done nothing that it could have done. */
gint64 peer_silence(peer *self);

/* Frees it: in order if peer_only_waits, and otherwise with a reset because of `trouble`. */
void peer_close(peer *self, const char *trouble);

#endif
