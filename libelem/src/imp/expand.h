/* Copying shared data to where it is referenced. */
#ifndef IMP_EXPAND_H
#define IMP_EXPAND_H

#include "imp/pairs.h"

/* Whether the whole bag, expanded, keeps within the limits. If not, sets the one that it exceeds.
 */
bool imp_expansion_fits(const imp_bag *bag, elem_option *limit);

/* The elements at `at`, without tags or references. The bag must be sound, and must fit. */
GBytes *imp_expand(const imp_bag *bag, span at);

/* The same for a bag that need not fit. It counts each octet against `room`, and fails if that
 * ends or if the elements are not sound. */
bool imp_expand_into(elem_writer *writer, const imp_bag *bag, span at, uint64_t *room);

typedef enum closure {
    CLOSURE_DONE,
    CLOSURE_IMPOSSIBLE, /* a reference leads out of it, to no sound data */
    CLOSURE_TOO_LARGE,
    CLOSURE_TOO_DEEP
} closure;

/*
 * Makes `value` closed with respect to sharing, in a bag that may be damaged elsewhere. References
 * to tags outside it are copied out, and the sharing inside it stays. On CLOSURE_DONE it sets
 * `closed`, which may point into the bag.
 */
closure imp_close(imp_bag *bag, const imp_value *value, GBytes **closed);

#endif
