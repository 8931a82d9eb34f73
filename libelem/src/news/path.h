/* The Path header (RFC 1036 section 2.1.6, and RFC 5536 section 3.1.5). */
#ifndef NEWS_PATH_H
#define NEWS_PATH_H

#include "base/scan.h"

typedef enum path_entry_kind {
    PATH_HOST,
    PATH_DIAGNOSTIC, /* such as ".POSTED.example" */
    PATH_TAIL        /* "not-for-mail" */
} path_entry_kind;

typedef struct path_walk {
    scanner s;
    bool modern; /* only "!" separates, and "_" and ":" belong to names */
    elem_octets entry;
    path_entry_kind kind;
} path_walk;

path_walk path_walk_of(elem_octets path);

/* Moves to the next entry, from the left. False if there is none. */
bool path_walk_next(path_walk *walk);

#endif
