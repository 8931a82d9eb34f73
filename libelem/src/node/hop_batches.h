/* Parcels by their next hops, in the order in which the hops came up. */
#ifndef NODE_HOP_BATCHES_H
#define NODE_HOP_BATCHES_H

#include "node/parcel.h"

typedef struct hop_batch {
    const char *hop;
    GPtrArray *parcels;
} hop_batch;

/* An array of hop_batch, which owns the parcels. */
GArray *hop_batches_new(void);
void hop_batches_add(GArray *batches, const char *hop, parcel *added);

/* As parcels_withdraw. A batch may be left empty. */
void hop_batches_withdraw(const GArray *batches, uint64_t key, GPtrArray *withdrawn);

/*
 * Two batches for `hop`, with copies of the parcels. Those that share a document stay together,
 * unless it is small. NULL if that leaves nothing to divide.
 */
GArray *parcels_halve(const GPtrArray *parcels, const char *hop);

#endif
