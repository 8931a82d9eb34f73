/* The notation's words that END closes. Each works on the octets that were written inside it. */
#ifndef LIB_NOTATION_CONTAINERS_H
#define LIB_NOTATION_CONTAINERS_H

#include "lib/notation/options.h"

typedef struct contents {
    GString *out;
    size_t start;
    const option_set *options;
    GArray *datagrams;
    token_stream *work;
} contents;

typedef struct container {
    const char *word;
    uint32_t allowed;
    const char *(*close)(const contents *inside); /* returns NULL, or what is wrong */
} container;

/* A NULL word ends it. */
extern const container containers[];

#endif
