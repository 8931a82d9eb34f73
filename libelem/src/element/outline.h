/*
 * A walk over elements for the forms that must give the same octets back. It says where a list's
 * header differs from what the writer would work out.
 */
#ifndef ELEMENT_OUTLINE_H
#define ELEMENT_OUTLINE_H

#include "element/codes.h"

typedef enum outline_step {
    OUTLINE_END,
    OUTLINE_VALUE, /* an element that is not a list, and that the writer can write */
    OUTLINE_RAW,   /* octets that are no such element */
    OUTLINE_OPEN,
    OUTLINE_CLOSE
} outline_step;

/* A list that has closed. Each `forced` member is -1 where the writer would come to the same. */
typedef struct outline_list {
    size_t offset;
    bool open_ended;
    bool ended; /* by a plain ENDLIST */
    int64_t forced_count;
    int64_t forced_items;
    int64_t forced_bits; /* 0 to 3 */
} outline_list;

typedef struct outline_level {
    size_t members;
    uint8_t bits;
} outline_level;

typedef struct outline {
    elem_cursor cursor;
    outline_level *inside; /* [d + 1] for the list at depth d */
    bool lenient;          /* a faulty element with a whole header is an OUTLINE_VALUE too */
    elem_status status;
    elem_element element;
    outline_list list; /* after OUTLINE_CLOSE */
    bool raw_end;      /* the ENDLIST that has just closed a list comes next, as raw octets */
} outline;

void outline_init(outline *walk, elem_octets data, uint32_t max_depth);
outline_step outline_next(outline *walk);
void outline_clear(outline *walk);

/* The octets of the latest OUTLINE_VALUE or OUTLINE_RAW. */
static inline elem_octets outline_octets(const outline *walk)
{
    return octets_of(walk->cursor.data + walk->element.offset, walk->element.size);
}

#endif
