/* Running libelem on an input, and aborting if what it reports breaks its own promises. */
#ifndef IMPFUZZ_MUTATE_EXERCISE_H
#define IMPFUZZ_MUTATE_EXERCISE_H

#include "base/octets.h"

typedef struct verdict {
    const elem_field *error;  /* the first, or NULL */
    const elem_field *sought; /* the first error that passes exercise_judge's test */
    bool has_warning;
    bool damaged_capture;
} verdict;

static inline bool verdict_accepts(verdict v)
{
    return v.error == NULL && !v.damaged_capture;
}

/* Decodes with every field and the default options. `is_sought` may be NULL. */
verdict exercise_judge(elem_octets data, bool (*is_sought)(const elem_field *error));

/* Decodes as `kind`, or by the content if that is unknown, in ways that its size chooses. */
void exercise(elem_kind kind, elem_octets data);

/* The same under a lower size limit. */
void exercise_within(elem_kind kind, elem_octets data, uint64_t max_size);

#endif
