/* Temporary files. They have no name, so nothing is left behind however the program ends. */
#ifndef LIB_CLI_SCRATCH_H
#define LIB_CLI_SCRATCH_H

#include "base/octets.h"

#include <stdio.h>

/* The descriptor of a new one, or -1 with errno set. */
int scratch_try_open(void);

/* Each exits if it fails. The file is in $TMPDIR, and is for scratch_close. */
FILE *scratch_open(void);
void scratch_close(FILE *file);

/* Writes at the end, and returns where the octets begin. No reading may have come before. */
uint64_t scratch_append(FILE *file, elem_octets data);

/* Replaces the content of `out` with the `size` octets at `offset`. */
GString *scratch_read(FILE *file, uint64_t offset, size_t size, GString *out);

/*
 * If `path` names a pipe or the like, copies it to a temporary file, up to its end or an interrupt.
 * From then on input_open gives the copy, as often as need be. If the input is slow to end,
 * `reason` is said as the reason for the wait.
 */
void scratch_keep_input(const char *path, const char *reason);

bool scratch_has_input(const char *path);

/* A new descriptor at the start of that copy. Only the latest may be read. */
int scratch_open_input(const char *path);

#endif
