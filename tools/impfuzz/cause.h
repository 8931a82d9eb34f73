/* Whether a run failed, in words that are the same for failures with the same cause. */
#ifndef IMPFUZZ_CAUSE_H
#define IMPFUZZ_CAUSE_H

#include "base/text.h"
#include "impfuzz/child.h"

/*
 * For g_free; NULL if the run, which was given `data`, is no failure. A server that still runs is
 * judged by its output.
 */
char *cause_of(const subject *program, const child *run, elem_octets data);

/* As "status 1", "SIGSEGV" or "timeout". */
quotation ending_of(const child *run);

#endif
