/* The keys of one group in a key file. Each is read once, so that those left over are mistakes. */
#ifndef IMPGEN_SIMULATE_SETTINGS_H
#define IMPGEN_SIMULATE_SETTINGS_H

#include "base/text.h"

typedef struct settings {
    GKeyFile *file;
    const char *group;
    GPtrArray *strings; /* owns what is returned */
    char *fault;        /* the first */
} settings;

/* Records a fault, unless one is recorded. `key` may be NULL. */
__attribute__((format(printf, 3, 4))) void settings_fault(settings *in, const char *key,
                                                          const char *format, ...);

/* Takes a string, and returns it. */
const char *settings_keep(const settings *in, char *string);

/* Each returns `usual`, or an empty list, if the key is absent or has a fault. */
const char *settings_text(settings *in, const char *key, const char *usual);
const char *const *settings_list(settings *in, const char *key);
uint64_t settings_number(settings *in, const char *key, uint64_t usual, uint64_t least,
                         uint64_t most);
int settings_choice(settings *in, const char *key, const char *const *choices, int usual);
uint64_t settings_seconds(settings *in, const char *key, uint64_t usual);

/* Reads seconds as microseconds. */
bool seconds_read(const char *text, uint64_t *microseconds);

/* Takes the next key of the form "word NAME". Returns NAME, or NULL if none is left. */
const char *settings_next(settings *in, const char *word, const char **value);

/* Whether text can stand as a name in any of the protocols. */
bool is_plain_name(const char *text);

/* A key that was not read is a fault. */
void settings_end(settings *in);

#endif
