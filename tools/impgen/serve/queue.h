/* The bags that wait for a next hop. Each is a file in the spool until queue_replace removes it. */
#ifndef IMPGEN_SERVE_QUEUE_H
#define IMPGEN_SERVE_QUEUE_H

#include "impgen/serve/store.h"
#include "node/hop_batches.h"
#include "node/mpm_agent.h"

/* One file of the queue, which holds bags for one hop. Times are by the monotonic clock. */
typedef struct consignment {
    char *name;
    const char *hop;
    size_t size;
    size_t messages;
    GArray *keys;            /* of the requests in it */
    GSequenceIter *position; /* in its hop's line; NULL while someone has taken it */
    gint64 queued_at;
    gint64 due_at;
    unsigned failures;
    bool may_have_arrived; /* all of it has been sent once, so it is too late to cancel */
    bool is_indivisible;
    bool is_gone; /* someone else has removed the file */
} consignment;

typedef struct queue {
    const spool *spool;
    elem_decoder *decoder;
    logger *log;
    worker disk;
    GHashTable *lines;  /* a GSequence of consignments for each hop, by when they are due */
    GHashTable *by_key; /* a key_index of consignments */
    uint64_t serial;
} queue;

/* Finds what an earlier run has left, and routes it anew. Exits if it cannot list that. */
void queue_open(queue *self, const spool *folder, const agent *router, logger *log);
void queue_close(const queue *self);

/* The consignment that is next for a hop, if it is due; or NULL. */
consignment *queue_next(const queue *self, const char *hop);

/* One that waits for a hop and was queued before `time`, or NULL. */
consignment *queue_find_older(const queue *self, const char *hop, gint64 time);

/* Takes it out of its line. It must then go to queue_return, queue_postpone or queue_replace. */
void queue_take(consignment *bags);

void queue_return(const queue *self, consignment *bags);

/* The same after a failure. It is due again after a time that doubles with each. */
void queue_postpone(const queue *self, consignment *bags);

/* Each gives what is the callee's to free, or NULL after a failure that has been logged. */
typedef void octets_done(void *context, GBytes *octets);
typedef void parcels_done(void *context, GPtrArray *parcels);
void queue_read(queue *self, consignment *bags, octets_done *done, void *context);
void queue_unpack(queue *self, consignment *bags, parcels_done *done, void *context);

/*
 * Queues each of `batches`, an array of hop_batch, and then removes `old`. Either may be NULL. If
 * it fails, nothing has changed but that `old` is postponed.
 */
void queue_replace(queue *self, consignment *old, GArray *batches, disk_done *done, void *context);

#endif
