/*
 * Small records about what is over, such as a finished transfer, so that a repeat is known again.
 * They are packed side by side. When the room is used up, the oldest are forgotten.
 */
#ifndef TRACK_ARCHIVE_H
#define TRACK_ARCHIVE_H

#include "base/octets.h"

/* With only `room` set, it is empty. */
typedef struct archive {
    uint64_t room;
    uint64_t used;
    GQueue blocks; /* oldest first */
    GHashTable *index;
    uint64_t added;     /* records, since it was made */
    uint64_t forgotten; /* the first so many of them */
} archive;

/* Returns `size` octets to fill, aligned for any number. They replace any record with this key. */
void *archive_add(archive *past, uint64_t key, size_t size);

/* The record with this key, until the next is added; or NULL. */
const void *archive_find(const archive *past, uint64_t key);

/* The same, to change in place. That does not make it any younger. */
void *archive_change(archive *past, uint64_t key);

/* As archive_find, but it will not be found again. */
const void *archive_take(archive *past, uint64_t key);

void archive_clear(archive *past);

#endif
