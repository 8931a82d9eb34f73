/* What came of giving a decoder one input: a failure, or a disagreement with libelem, or neither.
 */
#ifndef IMPFUZZ_OUTCOME_H
#define IMPFUZZ_OUTCOME_H

#include "impfuzz/cause.h"

/* --compare and --values. */
extern const GOptionEntry comparison_options[];

/* Exits if those options do not go with the program, and readies it for them. */
void comparison_prepare(subject *program, bool is_server);

typedef struct outcome {
    char *cause;         /* NULL if there is no finding */
    GString *transcript; /* with any difference of values at its end */
    bool accepted;
    bool only_disagrees;
    bool value_compared;
} outcome;

outcome outcome_of(const subject *program, const child *run, elem_octets data);

/* Runs one input to its end. If that is interrupted, there is no cause. */
outcome outcome_by_running(const subject *program, elem_octets data);

void outcome_clear(outcome *result);

#endif
