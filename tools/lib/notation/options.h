/* The options in brackets after a word of the notation, such as LIST[open] or TEXT[count=+1]. */
#ifndef LIB_NOTATION_OPTIONS_H
#define LIB_NOTATION_OPTIONS_H

#include "lib/notation/token_stream.h"

typedef enum option_name {
    OPTION_COUNT,
    OPTION_ITEMS,
    OPTION_BITS,
    OPTION_CODE,
    OPTION_OPEN,
    OPTION_MISSING,
    OPTION_STRAY,
    OPTION_ALGORITHM,
    OPTION_KEY,
    OPTION_TAG,
    OPTION_LENGTH,
    OPTION_WIDTH,
    OPTION_INDEFINITE,
    OPTION_LEVEL,
    OPTION_TIMES,
    OPTION_TYPE,
    OPTION_IMPLICIT,
    OPTION_NUMBER,
    OPTION_PRIORITY,
    OPTION_CHECKSUM,
    OPTION_INTERNET,
    OPTION_SOURCE,
    OPTION_ID,
    OPTION_SIZE,
    OPTION_FIRST,
    OPTION_LAST,
    OPTION_NAMES
} option_name;

#define ALLOW(name) (UINT32_C(1) << OPTION_##name)

/* All zero, none is given. */
typedef struct option_set {
    uint32_t given;
    uint32_t relative; /* written with a sign, to be added to the right value */
    int64_t values[OPTION_NAMES];
} option_set;

static inline bool option_given(const option_set *options, option_name name)
{
    return (options->given >> name & 1) != 0;
}

/* The value to write, where `natural` is the right one. */
static inline int64_t option_value(const option_set *options, option_name name, int64_t natural)
{
    if (!option_given(options, name))
        return natural;
    return options->values[name] + ((options->relative >> name & 1) != 0 ? natural : 0);
}

static inline void option_give(option_set *options, option_name name, int64_t value)
{
    options->given |= UINT32_C(1) << name;
    options->values[name] = value;
}

/* Reads the brackets, if there are any. `allowed` is a sum of ALLOW(). */
bool options_read(token_stream *s, uint32_t allowed, option_set *options);

#endif
