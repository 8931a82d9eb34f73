/* Results that go to a file, which is written whole or not at all. */
#ifndef LIB_CLI_REDIRECT_H
#define LIB_CLI_REDIRECT_H

/*
 * Sends the results to a file, unless `path` is "-". The file appears only when
 * redirect_commit is called, so that a failure or a signal leaves none behind.
 */
void redirect_begin(const char *path);
void redirect_commit(void);

#endif
