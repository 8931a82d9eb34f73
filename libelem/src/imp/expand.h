/* Copying shared data to where it is referenced. */
#ifndef IMP_EXPAND_H
#define IMP_EXPAND_H

#include "imp/index.h"

/* Whether the whole bag, expanded, keeps within the limits. If not, sets the one that it passes. */
bool imp_expansion_fits(const imp_bag *bag, elem_option *limit);

/* The elements at `at`, without tags or references. The bag must be sound, and must fit. */
GBytes *imp_expand(const imp_bag *bag, span at);

/* The same for a bag that need not fit. It counts each octet against `room`, and fails if that
 * ends. */
bool imp_expand_into(elem_writer *writer, const imp_bag *bag, span at, uint64_t *room);

#endif
