/*
 * The structure of an input, as libelem's own field reports give it. No mutator has a parser, so a
 * new format or field can be mutated as soon as it is decoded.
 */
#ifndef IMPFUZZ_MUTATE_LAYOUT_H
#define IMPFUZZ_MUTATE_LAYOUT_H

#include "base/octets.h"
#include "lib/cli/rng.h"

/* The layers at which an input can be changed. */
typedef enum layer {
    LAYER_BAGS,
    LAYER_TEXT, /* a MULE payload, a mail, news, or X.400 */
    LAYER_CDT,
    LAYER_PDU,
    LAYER_STREAM,   /* the segments of a TCP capture */
    LAYER_DATAGRAMS /* the PDUs of a UDP capture */
} layer;

typedef struct node {
    const elem_field *field;
    span at;
    int32_t parent; /* an index, or -1 */
    bool is_group;
} node;

/* An array of the nodes that have octets of their own in `data`, which is of one of the first four
 * layers. */
GArray *layout_read(layer which, elem_octets data);

typedef bool node_test(const node *candidate, elem_octets data, const void *context);

/* One of the nodes that pass a test, or NULL. */
const node *layout_pick(rng *dice, const GArray *nodes, elem_octets data, node_test *test,
                        const void *context);

/* A node_test whose context is a field. */
bool node_has_field(const node *candidate, elem_octets data, const void *field);

/* The layer that an input begins at. */
layer layer_of(elem_octets data);

#endif
