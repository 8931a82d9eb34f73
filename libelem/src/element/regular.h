/*
 * Regular lists: those in which no element calls for a diagnostic or a note in the index. Their
 * counts are right, their values have no flaw, their pairs have different NAMEs, and they share
 * nothing. Nearly all of a real bag is in such lists. The first walk over a bag finds them in one
 * tight loop, and each later walk that does not show elements steps over them.
 */
#ifndef ELEMENT_REGULAR_H
#define ELEMENT_REGULAR_H

#include "element/codes.h"

typedef struct regular_list {
    uint32_t offset;
    uint32_t elements; /* between its header and its ENDLIST */
    uint32_t depth;    /* of the lists in it */
} regular_list;

/* The outermost regular lists of one bag, in order. All zero, none has been looked for. */
typedef struct regular_lists {
    regular_list *items;
    size_t count;
    size_t room;
    size_t searched;     /* lists before this offset are regular only if they are among the items */
    size_t irregular_at; /* where the latest search failed */
} regular_lists;

/*
 * Call it when the cursor has just opened a list. If that is regular, and inside another, the
 * cursor moves to its ENDLIST. Otherwise it returns NULL. `*next` is the caller's, and 0 at each
 * walk's start.
 */
const regular_list *regular_skip(regular_lists *known, elem_cursor *cursor, size_t *next);

/* From now on regular_skip only reads them. */
static inline void regular_lists_seal(regular_lists *known)
{
    known->searched = SIZE_MAX;
}

static inline void regular_lists_clear(regular_lists *known)
{
    g_free(known->items);
    *known = (regular_lists){0};
}

#endif
