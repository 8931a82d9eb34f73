/*
 * Copying a part of a message out of its bag (RFC 759 section 3.7). The bag may be damaged: a part
 * is judged by itself and by what it refers to.
 */
#ifndef NODE_PART_COPY_H
#define NODE_PART_COPY_H

#include "imp/pairs.h"

typedef struct part_copier {
    const imp_bag *bag;
    span message;      /* in hand, which the caller sets. What stands in it uses up no room. */
    const char *fault; /* why the last copy failed */
    /* The rest is the copier's own. */
    GHashTable *documents; /* the copy or the fault of each, by offset */
    elem_level *levels;
    uint64_t reading_room; /* for what is reached through references */
    uint64_t writing_room;
} part_copier;

part_copier part_copier_new(const imp_bag *bag);
void part_copier_clear(const part_copier *self);

/* Writes a value without tags or references. False, with nothing worth keeping, at a fault. */
bool part_copy_expanded(part_copier *self, elem_writer *writer, const imp_value *value);

/*
 * A closed document, which refers to nothing outside itself, or NULL at a fault. Messages that
 * share it get the same GBytes. One that is closed already keeps its octets, with any loop in it.
 */
GBytes *part_copy_document(part_copier *self, const imp_value *value);

#endif
