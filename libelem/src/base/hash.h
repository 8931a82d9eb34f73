/*
 * Hashing of keys that the input chooses. Each decoder has its own seed, so that an input cannot be
 * made to collide on purpose, and two keys with the same 64-bit hash are taken to be the same key.
 */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/octets.h"

static inline uint64_t hash_number(uint64_t seed, uint64_t value)
{
    /* The finaliser of SplitMix64. */
    uint64_t x = seed + UINT64_C(0x9e3779b97f4a7c15) + value;

    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* The same on every machine, since IDs that are written out are made of it. */
uint64_t hash_octets(uint64_t seed, elem_octets data);

/* Several times as fast on a packet, but it differs between machines, and its seed must be secret.
 */
uint64_t hash_bulk(uint64_t seed, elem_octets data);

/* As hash_octets, for any letter case. */
uint64_t hash_keyword(uint64_t seed, elem_octets text);

/* A set of hashes that allocates nothing while it is small. All zero, it is empty. */
typedef struct hash_set {
    uint64_t few[16];
    size_t count;
    GHashTable *many;
} hash_set;

/* Makes an empty one, without the cost of zeroing it all. */
static inline void hash_set_init(hash_set *set)
{
    set->count = 0;
    set->many = NULL;
}

bool hash_set_has(const hash_set *set, uint64_t hash);

/* Returns false if the hash was there already. */
bool hash_set_add(hash_set *set, uint64_t hash);

/* Empties the set and frees what it holds. */
void hash_set_clear(hash_set *set);

#endif
