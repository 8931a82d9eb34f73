/* What a mutator is, and the helpers that they share. */
#ifndef IMPFUZZ_MUTATE_MUTATOR_H
#define IMPFUZZ_MUTATE_MUTATOR_H

#include "impfuzz/mutate/layout.h"
#include "impfuzz/mutate/mend.h"
#include "lib/capture/payloads.h"

/* One change in the making. */
typedef struct change {
    rng *dice;
    GString *data; /* of the mutator's layer; for the last two layers, the capture to write */
    const GArray *nodes;
    elem_octets donor; /* another input's octets of the same layer, or these */
    payloads *carried; /* for the last two layers */
    size_t offset;     /* where it changed something */
} change;

typedef struct mutator {
    const char *name;
    layer where;
    bool mends; /* the layer's own counts or checksum; those of outer layers always are */
    bool (*apply)(change *c); /* false, with nothing changed, if the input gives it nothing to do */
    const char *description;
} mutator;

/* A NULL name ends each. */
extern const mutator element_mutators[];
extern const mutator message_mutators[];
extern const mutator sharing_mutators[];
extern const mutator text_mutators[];
extern const mutator x400_mutators[];
extern const mutator wrapper_mutators[];
extern const mutator packet_mutators[];
extern const mutator sequence_mutators[];

static inline const node *change_pick(const change *c, node_test *test, const void *context)
{
    return layout_pick(c->dice, c->nodes, octets_of_buffer(c->data), test, context);
}

static inline elem_octets change_octets(const change *c, span at)
{
    return octets_at(octets_of_buffer(c->data), at);
}

/* Returns true, for a mutator to return. */
static inline bool change_replace(change *c, span at, elem_octets with)
{
    c->offset = at.offset;
    replace_octets(c->data, at, with);
    return true;
}

/* The same with a buffer, which it frees. */
static inline bool change_take(change *c, span at, GString *with)
{
    change_replace(c, at, octets_of_buffer(with));
    buffer_free(with);
    return true;
}

/* Sets the number at `at` to a neighbour of its value, or to a value at the edge of some range. */
bool change_number(change *c, span at);

/* A variant of a text: hostile, cut, very long, or with one of its numbers or letters changed. */
GString *vary_text(rng *dice, elem_octets text, size_t most);

/* node_tests: a number on the wire, a string on the wire, and an element that is no pair's name. */
bool node_is_number(const node *candidate, elem_octets data, const void *unused);
bool node_is_string(const node *candidate, elem_octets data, const void *unused);
bool node_is_element(const node *candidate, elem_octets data, const void *unused);

/* Appends an element, or for a list its header, which mend_elements will count. */
GString *append_element(GString *out, unsigned code, uint64_t value, elem_octets data);

#endif
