/* The state of a comparison of bags, and how it words what it finds. */
#ifndef IMPDUMP_DIFF_COMPARISON_H
#define IMPDUMP_DIFF_COMPARISON_H

#include "impdump/diff/bag_file.h"

/* An element of each side. */
typedef struct couple {
    const node *side[SIDES];
} couple;

/* What an element is for, as far as that bears on its comparison. */
typedef enum role {
    ROLE_FILE,
    ROLE_BAG,
    ROLE_MESSAGE,
    ROLE_PART,     /* of an identification or a command */
    ROLE_KEYWORD,  /* such a part, in which letter case is free */
    ROLE_IA,       /* such a part, which is an internet address */
    ROLE_DATA,     /* a document, or another pair that RFC 759 gives no meaning */
    ROLE_UNORDERED /* such data, whose parts RFC 767 presents together or at any time */
} role;

typedef struct comparison {
    bag_file files[SIDES];
    const diff_listener *listener;
    GString *path;
    GString *text;
    size_t changes; /* of meaning */
    size_t encodings;
    size_t unknowns;
} comparison;

static inline couple couple_data(couple both)
{
    return (couple){{node_data(both.side[0]), node_data(both.side[1])}};
}

static inline elem_element couple_element(const comparison *c, couple both, size_t side)
{
    return node_element(both.side[side], c->files[side].data);
}

/* Tells the listener of a difference at the present path. Its words are in `text`, which it
 * empties.
 */
void comparison_tell_at(comparison *c, difference_kind kind, size_t offset_a, size_t offset_b);

static inline void comparison_tell(comparison *c, difference_kind kind, couple both)
{
    comparison_tell_at(c, kind, both.side[0]->offset, both.side[1]->offset);
}

/* Appends a few words for an element to `text`. A bag must be open. */
void comparison_describe(comparison *c, size_t side, const node *element, role what);

/* Appends "X in A, Y in B" for two elements that are no references. */
void comparison_contrast(comparison *c, couple both);

#endif
