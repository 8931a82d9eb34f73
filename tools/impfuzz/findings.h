/* Failures, grouped by cause: a folder for each, with an input, its output and a command. */
#ifndef IMPFUZZ_FINDINGS_H
#define IMPFUZZ_FINDINGS_H

#include "impfuzz/junit.h"

typedef struct findings {
    const char *folder;
    char **command; /* that reproduces one, with @@ for the input or the sequence */
    GPtrArray *list;
    uint64_t failures;
} findings;

findings findings_new(const char *folder, char **command);
void findings_clear(findings *all);

typedef struct failure {
    const char *cause;
    uint64_t run; /* 0 for a seed as it is */
    const char *lineage;
    elem_octets input;
    const GString *transcript;
    const GPtrArray *sequence; /* what a server was sent since it started; otherwise NULL */
    uint64_t left_out;         /* inputs before those, which were too many to keep */
} failure;

/* Counts a failure, and saves it if it is the earliest run with its cause. */
void findings_add(findings *all, const failure *seen);

/* Adds a failed test for each. */
void findings_report(const findings *all, junit *report);

#endif
