/*
 * A bag as a table of its data elements, each with a digest of what it means and one of how it is
 * written. A reference takes the meaning of its data, so that nothing is ever copied out.
 */
#ifndef IMPDUMP_DIFF_NODES_H
#define IMPDUMP_DIFF_NODES_H

#include "imp/index.h"

/* The members of a list follow it in the table. Offsets count from the start of the file. */
typedef struct node {
    uint64_t meaning;
    uint64_t form; /* of its own octets */
    uint32_t lead; /* where the NOPs, PADs and tags before it begin */
    uint32_t offset;
    uint32_t end;
    uint32_t tail;    /* of a list: where its last member ends */
    uint32_t members; /* of a list */
    uint32_t size;    /* in nodes, with all that it holds */
    uint32_t back;    /* of a reference: how many nodes before it its data stands */
    uint8_t code;
    uint8_t holds;   /* the high bits for the tags and references in it */
    bool unreadable; /* or a reference that leads to no data */
    bool damaged;    /* a list that may have lost members */
    bool shared;     /* a reference stands for it */
    bool implied;    /* a bag that is not on the wire, around a message that stands by itself */
} node;

/* Fills `table`, with the bag first. False if that would take more than `most` nodes. */
bool nodes_build(GArray *table, const imp_bag *bag, size_t lead, size_t most);

static inline const node *node_data(const node *element)
{
    return element - element->back;
}

static inline const node *node_after(const node *element)
{
    return element + element->size;
}

static inline bool node_is_list(const node *element)
{
    return !element->unreadable && code_is_list(element->code);
}

/* A node that is readable and not implied, as it stands in `file`. */
elem_element node_element(const node *element, elem_octets file);

/* A digest of a pair's name that is the same for any letter case. */
uint64_t node_name_digest(const node *name, elem_octets file, uint64_t seed);

/* Whether a pair's name is that of a medium or an order, which RFC 767 may present in turn. */
bool node_names_a_part(const node *name, elem_octets file);

/* Stores the digests of at most `room` parts from all over an element, and returns how many. */
size_t node_features(const node *element, uint64_t *out, size_t room);

#endif
