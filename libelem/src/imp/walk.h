/* A walk over elements in their order that can step into shared data, however deep that leads. */
#ifndef IMP_WALK_H
#define IMP_WALK_H

#include "imp/pairs.h"

typedef struct imp_walk {
    const imp_bag *bag;
    span rest;
    GArray *suspended; /* the rest after each reference that it is in, or NULL */
} imp_walk;

static inline imp_walk imp_walk_over(const imp_bag *bag, span at)
{
    return (imp_walk){bag, at, NULL};
}

/* Reads the next element, tags and ENDLISTs included. After a list come its members. */
bool imp_walk_next(imp_walk *walk, imp_value *value);

/* Makes `data`, for which the latest element was a reference, come next. */
void imp_walk_enter(imp_walk *walk, const imp_value *data);

/* Whether the latest element was reached through a reference. */
static inline bool imp_walk_is_in_shared(const imp_walk *walk)
{
    return walk->suspended != NULL && walk->suspended->len > 0;
}

void imp_walk_clear(imp_walk *walk);

#endif
