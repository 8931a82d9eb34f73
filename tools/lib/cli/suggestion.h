/* Looking for the name nearest to a mistaken one. */
#ifndef LIB_CLI_SUGGESTION_H
#define LIB_CLI_SUGGESTION_H

#include "base/octets.h"

/* Set `wanted`, and leave the rest zero. */
typedef struct suggestion {
    const char *wanted;
    const char *best; /* NULL unless some name is near enough */
    size_t distance;
} suggestion;
void suggestion_consider(suggestion *search, const char *name);

#endif
