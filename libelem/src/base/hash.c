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
        word = GUINT64_FROM_LE(word);
        hash = hash_number(hash, any_case ? fold_case(word) : word);
    }
    for (word = 0; i < data.size; i++)
        word = word << 8 | data.data[i];
    return hash_number(hash, any_case ? fold_case(word) : word);
}

uint64_t hash_octets(uint64_t seed, elem_octets data)
{
    /* Four chains side by side keep the multiplier busy. */
    uint64_t lanes[] = {seed, seed, seed, seed};
    uint64_t words[G_N_ELEMENTS(lanes)];

    if (data.size < sizeof words)
        return hash_words(seed, data, false);
    for (; data.size >= sizeof words;
         data = octets_of(data.data + sizeof words, data.size - sizeof words)) {
        memcpy(words, data.data, sizeof words);
        lanes[0] = hash_number(lanes[0], GUINT64_FROM_LE(words[0]));
        lanes[1] = hash_number(lanes[1], GUINT64_FROM_LE(words[1]));
        lanes[2] = hash_number(lanes[2], GUINT64_FROM_LE(words[2]));
        lanes[3] = hash_number(lanes[3], GUINT64_FROM_LE(words[3]));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++)
        words[i] = GUINT64_TO_LE(lanes[i]);
    return hash_words(hash_words(seed, octets_of(words, sizeof words), false), data, false);
}

#ifdef __SIZEOF_INT128__
/* Both halves of a product. The input knows neither factor, since each is masked with a secret. */
static inline uint64_t absorb(uint64_t lane, uint64_t mask, uint64_t first, uint64_t second)
{
    __extension__ unsigned __int128 product = (unsigned __int128)(first ^ mask) * (second ^ lane);

    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

uint64_t hash_bulk(uint64_t seed, elem_octets data)
{
    uint64_t mask = hash_number(seed, data.size);
    uint64_t even = hash_number(mask, 0);
    uint64_t odd = hash_number(mask, 1);
    uint64_t words[4];
    size_t done = 0;

    for (; data.size - done >= sizeof words; done += sizeof words) {
        memcpy(words, data.data + done, sizeof words);
        even = absorb(even, mask, words[0], words[1]);
        odd = absorb(odd, mask, words[2], words[3]);
    }
    return hash_words(hash_number(hash_number(mask, even), odd), octets_from(data, done), false);
}
#else
uint64_t hash_bulk(uint64_t seed, elem_octets data)
{
    return hash_octets(seed, data);
}
#endif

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
    hash_set_init(set);
}
