/* A BER value as a tree, for types whose members may come in any order. */
#ifndef CODEC_BER_TREE_H
#define CODEC_BER_TREE_H

#include "codec/ber.h"

typedef struct ber_node ber_node;

/* After a fault it holds what came before. */
typedef struct ber_tree {
    elem_octets data;
    GArray *nodes;
    size_t end;        /* of the value, or the place of the fault */
    const char *fault; /* what was expected there, or NULL */
    bool too_deep;
    bool too_large;
} ber_tree;

/* A value in a tree. All zero, it is absent, and so are its members: that is never an error. */
typedef struct ber_value {
    const ber_tree *tree;
    const ber_node *node;
} ber_value;

/* Reads the value at the start of `data`, which must outlive the tree. */
ber_value ber_tree_read(ber_tree *tree, elem_octets data, uint64_t max_depth, uint64_t max_size);
void ber_tree_clear(ber_tree *tree);

static inline bool ber_present(ber_value value)
{
    return value.node != NULL;
}

/* Its first identifier octet without BER_CONSTRUCTED, or -1. */
int ber_tag(ber_value value);
span ber_span(ber_value value);

ber_value ber_first(ber_value parent);
ber_value ber_after(ber_value member);
ber_value ber_member(ber_value parent, int tag);

#define BER_EACH(member, parent) \
    for (ber_value member = ber_first(parent); ber_present(member); (member) = ber_after(member))

/* The members of a list, last first: an array of ber_value. */
GArray *ber_reversed(ber_value list);

/* The content of a primitive value; nothing for any other. */
elem_octets ber_content(ber_value value);

/* Appends the content of a string, which may be in pieces or inside an explicit tag. */
GString *ber_append_string(GString *out, ber_value value);

/* An INTEGER, ENUMERATED or BOOLEAN, or `otherwise`. */
int64_t ber_number(ber_value value, int64_t otherwise);

/* A bit of a BIT STRING, counting from 0. */
bool ber_bit(ber_value value, unsigned bit);

#endif
