/* Failures, grouped by cause: a folder for each, with an input, its output and a command. */
#ifndef IMPFUZZ_FINDINGS_H
#define IMPFUZZ_FINDINGS_H

#include "impfuzz/child.h"
#include "impfuzz/corpus.h"

typedef struct findings {
    const char *folder;
    const subject *program;
    GHashTable *causes;
    uint64_t failures;
} findings;

findings findings_new(const char *folder, const subject *program);
void findings_clear(findings *all);

/* Counts a failure, and saves it if it is the earliest run with its cause. */
void findings_add(findings *all, const char *cause, uint64_t run, const mutant *input,
                  const GString *output);

#endif
