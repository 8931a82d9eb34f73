/*
 * One pass over a bag that learns what cannot be seen from a single element: where irregular
 * elements end, and the graph of tags and references. It takes time linear in the bag.
 */
#ifndef IMP_INDEX_H
#define IMP_INDEX_H

#include "element/regular.h"
#include "report/report.h"

#define NO_INDEX UINT32_MAX

/* An element whose header does not say where it ends. */
typedef struct imp_extent {
    uint32_t offset;
    uint32_t end;
    bool entered; /* it is a list whose members were read; otherwise it is unreadable */
    bool damaged; /* it may have lost members */
} imp_extent;

/* What an element would be with its references copied out. Each number stops at its type's most. */
typedef struct imp_bulk {
    uint64_t size;
    uint32_t depth;
    uint32_t steps; /* the elements, tags and references that a walk over it reads */
} imp_bulk;

/* Where something stands among the messages. */
typedef struct imp_site {
    uint32_t document; /* the offset of the document that it is in, or 0 */
    bool whole;        /* it is that document */
} imp_site;

typedef enum tag_state {
    TAG_OPEN, /* its element has not ended; no tag is left so */
    TAG_ON_DATA,
    TAG_ON_REF,
    TAG_ON_NOTHING
} tag_state;

typedef struct imp_tag {
    uint32_t offset;
    uint32_t target;    /* the offset of the data, or NO_INDEX if there is none to be had */
    uint32_t previous;  /* the tag with the same number that it replaces, or NO_INDEX */
    uint32_t first_ref; /* or NO_INDEX */
    uint32_t last_ref;
    imp_site site;
    imp_bulk bulk;
    tag_state state;
    bool on_tag;
} imp_tag;

typedef struct imp_ref {
    uint32_t offset;
    uint32_t tag;  /* or NO_INDEX */
    uint32_t next; /* the next reference to that tag, or NO_INDEX */
    imp_site site;
    bool loop;
} imp_ref;

/* What has been spent on a bag's documents. Each number counts against the size limit by itself. */
typedef struct imp_spent {
    uint64_t copies;     /* octets of those that were referenced whole */
    uint64_t read;       /* octets that their fields took from references inside them */
    uint64_t read_steps; /* the same in steps */
    uint64_t mails;      /* octets of the mails that were made of them */
    uint64_t filled;     /* octets that were copied into them, to export them */
} imp_spent;

typedef struct imp_bag {
    elem_decoder *out;
    elem_octets data;
    size_t base; /* its offset in the stream */
    bool plain;  /* it is just elements, and not meant to be messages */
    elem_level *levels;
    uint32_t max_depth;
    uint32_t depth; /* that its lists reach */
    regular_lists regular;
    /* Each in order of offset, and NULL while empty. */
    GArray *extents;
    uint64_t extent_marks[4]; /* a bit for each offset of one, modulo their number */
    GArray *tags;
    GArray *refs;
    GHashTable *numbers;    /* from a tag's number to the index + 1 of the latest such tag */
    size_t start;           /* of the bag's list, after any tags */
    uint32_t message_depth; /* 1 in a bag, 0 for a bare message */
    uint32_t messages;
    imp_bulk bulk;
    uint64_t document_copies; /* octets of documents that are referenced whole */
    uint64_t follow_room;     /* how much more may be read through other references */
    imp_spent spent;
    bool overflowed; /* the tables would exceed the size limit, and are incomplete */
    bool followed_too_far;
    bool unsound; /* a damaged element or an unresolved reference rules out expansion */
} imp_bag;

void imp_bag_index(imp_bag *bag, elem_decoder *out, elem_octets data, size_t base, bool plain);

/* The same for a bag whose regular lists the framer has found. It takes them. */
void imp_bag_index_framed(imp_bag *bag, elem_decoder *out, elem_octets data, size_t base,
                          regular_lists *found);

void imp_bag_clear(imp_bag *bag);

static inline bool imp_may_have_extent(const imp_bag *bag, size_t offset)
{
    return (bag->extent_marks[offset / 64 % G_N_ELEMENTS(bag->extent_marks)] >> offset % 64 & 1) !=
           0;
}

/* Each finds the record of what stands at `offset`, or NULL. */
const imp_extent *imp_extent_at(const imp_bag *bag, size_t offset);
const imp_tag *imp_tag_at(const imp_bag *bag, size_t offset);
const imp_ref *imp_ref_at(const imp_bag *bag, size_t offset);

/* The records of the references at `at`, as a span of their indexes. */
span imp_refs_in(const imp_bag *bag, span at);

/* The same for tags. */
span imp_tags_in(const imp_bag *bag, span at);

/* The sum of what the references at `at` stand for, as far as their tags stand before `before`. */
imp_bulk imp_referenced_bulk(const imp_bag *bag, span at, size_t before);

static inline imp_tag *imp_tag_number(const imp_bag *bag, uint32_t index)
{
    return &g_array_index(bag->tags, imp_tag, index);
}

static inline imp_ref *imp_ref_number(const imp_bag *bag, uint32_t index)
{
    return &g_array_index(bag->refs, imp_ref, index);
}

/* The index of the last tag with this number, or NO_INDEX. */
uint32_t imp_latest_tag(const imp_bag *bag, uint16_t number);

/* The offset of the data that a reference stands for, or NO_INDEX. */
static inline uint32_t imp_ref_target(const imp_bag *bag, const imp_ref *ref)
{
    return ref == NULL || ref->tag == NO_INDEX || ref->loop ? NO_INDEX
                                                            : imp_tag_number(bag, ref->tag)->target;
}

#endif
