/* The inputs that a server was sent, in order: an array of GString, or a folder of files. */
#ifndef IMPFUZZ_SEQUENCE_H
#define IMPFUZZ_SEQUENCE_H

#include "base/octets.h"

/* The name of that folder in a finding. */
#define SEQUENCE_FOLDER "sequence"

/*
 * Each path is a file, a folder of files or a finding. Without paths it reads standard input. Exits
 * if it cannot, or if there is no input.
 */
GPtrArray *sequence_load(char **paths, size_t count);

/* It takes the place of any sequence that the folder has. */
void sequence_save(const GPtrArray *inputs, const char *folder);

typedef bool sequence_test(const GPtrArray *candidate, void *context);

/* Leaves out inputs while the test holds and then, if few remain, shrinks each. */
void sequence_shrink(GPtrArray *inputs, sequence_test *test, void *context);

#endif
