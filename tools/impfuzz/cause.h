/* Whether a run failed, in words that are the same for failures with the same cause. */
#ifndef IMPFUZZ_CAUSE_H
#define IMPFUZZ_CAUSE_H

#include "impfuzz/child.h"

/* For g_free; NULL if the run, which was given `data`, is no failure. */
char *cause_of(const subject *program, const child *run, elem_octets data);

/* Runs one input to its end, and gives its cause in the same way. */
char *cause_by_running(const subject *program, elem_octets data);

#endif
