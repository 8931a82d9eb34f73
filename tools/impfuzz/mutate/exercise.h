/* Running libelem on an input, and aborting if what it reports breaks its own promises. */
#ifndef IMPFUZZ_MUTATE_EXERCISE_H
#define IMPFUZZ_MUTATE_EXERCISE_H

#include "base/octets.h"

typedef struct verdict {
    const elem_field *error; /* the first, or NULL */
    bool damaged_capture;
} verdict;

static inline bool verdict_accepts(verdict v)
{
    return v.error == NULL && !v.damaged_capture;
}

/* Decodes with every field and the default options. */
verdict exercise_judge(elem_octets data);

/* Decodes as `kind`, or by the content if that is unknown, in ways that its size chooses. */
void exercise(elem_kind kind, elem_octets data);

#endif
