/*
 * impfuzz's mutators for the engines that have coverage guidance: one library that is both an AFL++
 * custom mutator and libFuzzer's. Its copy of libelem is private, so it adds no coverage.
 */
#include "impfuzz/mutate/mutate.h"

#define EXPORT __attribute__((visibility("default")))

typedef struct engine {
    rng dice;
    GPtrArray *mutators;
    GString *mutant;
    const mutator *latest;
} engine;

EXPORT void *afl_custom_init(void *afl, unsigned seed);
EXPORT size_t afl_custom_fuzz(void *state, const uint8_t *data, size_t size, uint8_t **out,
                              const uint8_t *other, size_t other_size, size_t max_size);
EXPORT const char *afl_custom_describe(void *state, size_t max_length);
EXPORT void afl_custom_deinit(void *state);
EXPORT size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
EXPORT size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                        size_t other_size, uint8_t *out, size_t max_size,
                                        unsigned seed);

/* libFuzzer's own mutation. Under AFL++ there is none. */
__attribute__((weak, visibility("default"))) size_t LLVMFuzzerMutate(uint8_t *data, size_t size,
                                                                     size_t max_size);

void *afl_custom_init(void *afl, unsigned seed)
{
    engine *self = g_new(engine, 1);

    (void)afl;
    *self = (engine){rng_new(seed, 0), mutator_list(), g_string_new(NULL), NULL};
    return self;
}

size_t afl_custom_fuzz(void *state, const uint8_t *data, size_t size, uint8_t **out,
                       const uint8_t *other, size_t other_size, size_t max_size)
{
    engine *self = state;
    size_t offset;

    buffer_set(self->mutant, octets_of(data, size));
    self->latest =
        mutate(&self->dice, self->mutators, self->mutant,
               other_size > 0 ? octets_of(other, other_size) : octets_of(data, size), &offset);
    *out = (uint8_t *)self->mutant->str;
    return MIN(self->mutant->len, max_size);
}

const char *afl_custom_describe(void *state, size_t max_length)
{
    const mutator *latest = ((const engine *)state)->latest;

    return latest != NULL && strlen(latest->name) < max_length ? latest->name : "";
}

void afl_custom_deinit(void *state)
{
    engine *self = state;

    g_ptr_array_unref(self->mutators);
    buffer_free(self->mutant);
    g_free(self);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed)
{
    engine *self = afl_custom_init(NULL, seed);
    uint8_t *mutant;

    size = afl_custom_fuzz(self, data, size, &mutant, other, other_size, max_size);
    memcpy(out, mutant, size);
    afl_custom_deinit(self);
    return size;
}

/* Half of the mutations stay libFuzzer's own, which reach what structure does not. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    if (seed % 2 == 0 && LLVMFuzzerMutate != NULL)
        return LLVMFuzzerMutate(data, size, max_size);
    return LLVMFuzzerCustomCrossOver(data, size, NULL, 0, data, max_size, seed);
}
