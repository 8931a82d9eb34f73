/* Valid, varied bags. */
#ifndef IMPGEN_RANDOM_BAGS_H
#define IMPGEN_RANDOM_BAGS_H

#include "lib/cli/rng.h"

#include <elem/element.h>

enum {
    MAX_UNANSWERED = 8
};

typedef struct random_request {
    uint64_t route; /* the seed of its trace */
    int32_t number;
    int32_t cancels;
    unsigned op;
} random_request;

/* Set `dice`, and leave the rest zero. Replies answer the requests of earlier messages. */
typedef struct random_bags {
    rng dice;
    int32_t transactions;
    random_request unanswered[MAX_UNANSWERED];
    size_t unanswered_count;
    uint32_t next_tag;
} random_bags;

void random_write_bag(random_bags *source, elem_writer *writer);

#endif
