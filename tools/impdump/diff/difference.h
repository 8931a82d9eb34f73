/* What a comparison of bags finds. */
#ifndef IMPDUMP_DIFF_DIFFERENCE_H
#define IMPDUMP_DIFF_DIFFERENCE_H

#include "impdump/diff/align.h"

enum {
    EXIT_DIFFERENT = 1 /* as diff has it */
};

typedef enum difference_kind {
    /* Changes of meaning. */
    DIFFERENCE_CHANGED,
    DIFFERENCE_ADDED,
    DIFFERENCE_REMOVED,
    DIFFERENCE_MOVED,
    DIFFERENCE_ENCODING,
    DIFFERENCE_UNKNOWN /* damage hides whether the meaning is the same */
} difference_kind;

/* Its texts are safe to show. */
typedef struct difference {
    difference_kind kind;
    const char *path;
    size_t offsets[SIDES]; /* on the side that lacks an element, where it would stand */
    const char *text;
} difference;

typedef struct diff_listener {
    void (*difference)(const difference *found, void *context);
    /* Damage, a limit that was exceeded, or another reason to trust the answer less. */
    void (*remark)(const char *text, void *context);
    void *context;
} diff_listener;

#endif
