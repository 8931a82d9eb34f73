/* The bags that wait for a next hop. Each is a file in the spool until that hop has taken it. */
#ifndef IMPGEN_SERVE_QUEUE_H
#define IMPGEN_SERVE_QUEUE_H

#include "impgen/serve/store.h"
#include "node/mpm_agent.h"

typedef struct consignment {
    char *name;
    const char *hop;
    GArray *keys; /* of the requests in it */
    bool is_out;  /* on a connection, so it is too late to cancel */
} consignment;

typedef struct queue {
    const spool *spool;
    elem_decoder *decoder;
    GHashTable *waiting; /* a GQueue of consignments for each hop */
    GHashTable *by_key;
    uint64_t serial;
} queue;

/* Finds what an earlier run has left, and routes it anew. */
queue queue_open(const spool *folder, const agent *router);
void queue_close(const queue *self);

/* False if the disk has no room. The parcels stay the caller's. */
bool queue_add(queue *self, const char *hop, const GPtrArray *parcels);

/* Takes out the oldest for a hop, or returns NULL. It goes to queue_return or queue_finish. */
consignment *queue_take(const queue *self, const char *hop);

/* Its octets, for buffer_free; they are none if its file is gone. */
GString *queue_read(const queue *self, const consignment *bags);

void queue_return(const queue *self, consignment *bags);
void queue_finish(const queue *self, consignment *bags);

/* As an agent's `withdraw`. */
parcel *queue_withdraw(const queue *self, uint64_t key);

#endif
