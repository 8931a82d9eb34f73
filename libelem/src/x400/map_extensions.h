/* The extensions of X.411's envelopes. */
#ifndef X400_MAP_EXTENSIONS_H
#define X400_MAP_EXTENSIONS_H

#include "x400/mapping.h"

/* The standard ones that are mapped. */
enum {
    EXTENSION_LOSS_PROHIBITED = 4,
    EXTENSION_LATEST_DELIVERY,
    EXTENSION_DELIVERY_METHOD,
    EXTENSION_RETURN_ADDRESS = 13,
    EXTENSION_PHYSICAL_REPORT,
    EXTENSION_CORRELATOR = 23,
    EXTENSION_REDIRECTIONS = 25,
    EXTENSION_EXPANSIONS,
    EXTENSION_FORWARDING_ADDRESS,
    EXTENSION_ORIGIN_AND_EXPANSIONS = 30,
    EXTENSION_REPORTING_LIST,
    EXTENSION_INTERNAL_TRACE = 38
};

/* A set of them is a sum of these. */
#define EXTENSION(name) (UINT64_C(1) << EXTENSION_##name)

/* The value of a standard extension in a list. */
ber_value extension_value(ber_value extensions, int64_t number);

/* Appends, as a comment each, the names of the extensions that are in a set. */
void extensions_append_comments(GString *out, ber_value extensions, uint64_t set);

/* Adds those outside `mapped` to `m->value`. If `must_map`, a critical one is a fault. */
void extensions_discard(mapping *m, ber_value extensions, uint64_t mapped, bool must_map);

/* Makes a header of each name and time in a history, the latest first. */
void put_history(mapping *m, const char *name, ber_value history);

#endif
