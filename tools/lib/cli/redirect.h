/* Results that go to a file, which is written whole or not at all. */
#ifndef LIB_CLI_REDIRECT_H
#define LIB_CLI_REDIRECT_H

#include <stddef.h>

/* Exits if the file could plainly not be written, or is one of the inputs. */
void redirect_check(const char *path, char *const *inputs, size_t count);

/*
 * Sends the results to a file, unless `path` is "-". The file appears only when
 * redirect_commit is called, so that a failure or a signal leaves none behind. A file that is
 * replaced gains no permissions. A device, a pipe or /dev/stdout is written to directly.
 */
void redirect_begin(const char *path);
void redirect_commit(void);

#endif
