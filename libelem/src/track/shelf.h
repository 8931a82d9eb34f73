/*
 * A place outside the state limit, such as a temporary file, for small records that are seldom
 * read. A front end may give one to its tracker.
 */
#ifndef TRACK_SHELF_H
#define TRACK_SHELF_H

#include "base/octets.h"

enum {
    /* The most memory that a shelved record stands for, so that fetching one is always cheap. */
    SHELF_LARGEST = 8192
};

typedef struct shelf shelf;

/* The first member of each kind of shelf. Neither function can fail. */
struct shelf {
    /* Returns the record's place, which is never 0. */
    uint64_t (*put)(shelf *self, elem_octets record);
    /* The record at a place, and perhaps more after it. It is valid until the next call. */
    elem_octets (*get)(shelf *self, uint64_t place);
};

/* Copies the next `size` octets out of a record, and steps past them. */
static inline void shelf_read(elem_octets *record, void *to, size_t size)
{
    g_assert(size <= record->size);
    memcpy(to, record->data, size);
    *record = octets_from(*record, size);
}

#endif
