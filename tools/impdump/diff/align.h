/* Which item of one sequence stands for which of another. It knows nothing of bags. */
#ifndef IMPDUMP_DIFF_ALIGN_H
#define IMPDUMP_DIFF_ALIGN_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define NO_PARTNER UINT32_MAX

enum {
    SIDES = 2,
    MOST_FEATURES = 128
};

typedef struct aligned_item {
    uint64_t digest;  /* equal items have the same */
    uint32_t partner; /* in the other sequence, or NO_PARTNER */
    bool compound;    /* it has parts, so that to show it as changed may take many lines */
    bool moved;       /* its partner is equal, but out of order */
} aligned_item;

typedef struct sequence {
    aligned_item *items;
    uint32_t count;
    /*
     * Stores at most `room` hashes of an item's parts, and returns how many. The more of them two
     * items have in common, the more alike they are.
     */
    size_t (*features)(const void *context, uint32_t index, uint64_t *out, size_t room);
    const void *context;
} sequence;

/* Gives each item without a partner the first such item of the other side with its digest. */
void align_unordered(const sequence sides[SIDES]);

/*
 * Gives partners so that the order is kept and little differs. The search takes its steps from
 * `effort`. False if that ran out, so that some items were paired by their position alone.
 */
bool align_ordered(const sequence sides[SIDES], uint64_t *effort);

#endif
