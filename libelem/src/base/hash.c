#include "base/hash.h"

static uint64_t fold_case(uint64_t word)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t low = word & 0x7f * ones;
    uint64_t capitals = (low + (0x80 - 'A') * ones) & ~(low + (0x7f - 'Z') * ones) & ~word;

    return word | (capitals & 0x80 * ones) >> 2;
}

static inline uint64_t hash_words(uint64_t seed, elem_octets data, bool any_case)
{
    uint64_t hash = hash_number(seed, data.size);
    uint64_t word;
    size_t i = 0;

    for (; i + sizeof word <= data.size; i += sizeof word) {
        memcpy(&word, data.data + i, sizeof word);
        hash = hash_number(hash, any_case ? fold_case(word) : word);
    }
    for (word = 0; i < data.size; i++)
        word = word << 8 | data.data[i];
    return hash_number(hash, any_case ? fold_case(word) : word);
}

uint64_t hash_octets(uint64_t seed, elem_octets data)
{
    return hash_words(seed, data, false);
}

uint64_t hash_keyword(uint64_t seed, elem_octets text)
{
    return hash_words(seed, text, true);
}

bool hash_set_has(const hash_set *set, uint64_t hash)
{
    for (size_t i = 0; i < set->count; i++) {
        if (set->few[i] == hash)
            return true;
    }
    return set->many != NULL && g_hash_table_contains(set->many, &hash);
}

bool hash_set_add(hash_set *set, uint64_t hash)
{
    if (hash_set_has(set, hash))
        return false;
    if (set->count < G_N_ELEMENTS(set->few)) {
        set->few[set->count++] = hash;
        return true;
    }
    if (set->many == NULL)
        set->many = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    return g_hash_table_add(set->many, g_memdup2(&hash, sizeof hash));
}

void hash_set_clear(hash_set *set)
{
    if (set->many != NULL)
        g_hash_table_destroy(set->many);
    set->many = NULL;
    set->count = 0;
}
