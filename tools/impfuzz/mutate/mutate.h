/* Mutation: unwrap an input to some layer, change one thing there, and wrap it up again. */
#ifndef IMPFUZZ_MUTATE_MUTATE_H
#define IMPFUZZ_MUTATE_MUTATE_H

#include "impfuzz/mutate/mutator.h"

/* All mutators, as an array of pointers, in a fixed order. */
GPtrArray *mutator_list(void);

/*
 * Changes `data` with one of `chosen`, a part of that list. `donor` is another input to take parts
 * from. Returns the mutator, with the offset in its layer; or NULL if none had anything to do.
 */
const mutator *mutate(rng *dice, const GPtrArray *chosen, GString *data, elem_octets donor,
                      size_t *offset);

#endif
