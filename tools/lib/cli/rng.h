/*
 * Random numbers that a seed fixes on every machine and in every release (SplitMix64). C leaves the
 * order of a call's arguments open, so never draw twice in one expression.
 */
#ifndef LIB_CLI_RNG_H
#define LIB_CLI_RNG_H

#include "base/hash.h"

typedef struct rng {
    uint64_t state;
} rng;

/* One of many independent generators for a seed. */
static inline rng rng_new(uint64_t seed, uint64_t stream)
{
    return (rng){hash_number(hash_number(0, seed), stream)};
}

static inline uint64_t rng_next(rng *r)
{
    uint64_t value = hash_number(r->state, 0);

    r->state += UINT64_C(0x9e3779b97f4a7c15);
    return value;
}

/* From 0 to `bound` - 1; 0 if the bound is 0. */
static inline size_t rng_below(rng *r, size_t bound)
{
    return bound > 0 ? (size_t)(rng_next(r) % bound) : 0;
}

static inline bool rng_one_in(rng *r, size_t odds)
{
    return rng_below(r, odds) == 0;
}

#define RNG_PICK(r, array) ((array)[rng_below(r, G_N_ELEMENTS(array))])

#endif
