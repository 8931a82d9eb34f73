/* A file or pipe, read in pieces as they arrive, and decompressed where need be. */
#ifndef LIB_CLI_INPUT_H
#define LIB_CLI_INPUT_H

#include "base/octets.h"

typedef struct input input;

/* Opens a file, or standard input for "-". Returns NULL, with errno set, if it cannot. */
input *input_open(const char *path);

/* An input that has these octets, which it takes. */
input *input_of_buffer(const char *name, GString *octets);

void input_close(input *in);

/* Whether `path` names something that can be opened and read a second time. */
bool input_is_repeatable(const char *path);

/* The name for messages, of an input and of what a path names. */
const char *input_name(const input *in);
const char *input_name_of(const char *path);

/* Whether reading it never waits for a writer. */
bool input_is_file(const input *in);

/*
 * The unread octets: at least `least` of them, unless the input ends first. They are valid until
 * the next call. Standard output is flushed before any wait.
 */
elem_octets input_peek(input *in, size_t least);
void input_consume(input *in, size_t size);

/* From now on it seems to have ended. */
void input_abandon(input *in);

/* The whole of a file. Exits if it cannot be read, or has more than `limit` octets. */
GString *input_load(const char *path, size_t limit);

/* Why the input ended early, or NULL. `status` is set to the exit status that fits. */
const char *input_fault(const input *in, int *status);

#endif
