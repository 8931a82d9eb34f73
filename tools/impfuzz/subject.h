/* The program under test: its command, its limits, and what counts as its failure. */
#ifndef IMPFUZZ_SUBJECT_H
#define IMPFUZZ_SUBJECT_H

#include "base/octets.h"

/* --timeout, --memory, --allow-exception, --fail-on-output and --fail-on-exit. */
extern const GOptionEntry subject_options[];

typedef struct subject {
    char **command;   /* NULL ends it; empty for libelem itself, or a server that runs already */
    uint64_t timeout; /* microseconds */
    uint64_t memory;  /* resident octets */
    char **allowed_exceptions;
    GPtrArray *failing_outputs; /* of GRegex */
    bool failing_statuses[UINT8_MAX + 1];
    bool prints_values; /* so all of its standard output is needed */
} subject;

/* Splits the arguments at "--", before they are parsed. */
char **subject_split(int *argc, char **argv);

/* Exits if the command cannot be found, or an option is wrong. */
subject subject_new(char **command);

/* A temporary folder for the inputs. */
const char *subject_folder(void);

/* Ends whatever the runs have left behind, and removes the inputs. */
void subject_clear(subject *program);

static inline bool subject_has_command(const subject *program)
{
    return program->command[0] != NULL;
}

/* The value of an option in microseconds. Exits if it is no number of seconds up to `most`. */
uint64_t seconds_of(const char *option, const char *text, unsigned most);

#endif
