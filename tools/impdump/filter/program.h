/* A display filter as the parser leaves it: its tests, and the logic between them. */
#ifndef IMPDUMP_FILTER_PROGRAM_H
#define IMPDUMP_FILTER_PROGRAM_H

#include "impdump/filter/constant.h"
#include "impdump/filter/filter.h"
#include "impdump/print/packet_fields.h"

/* A member of a set. `last` is used only if it is a range. */
typedef struct filter_member {
    filter_constant first;
    filter_constant last;
    bool is_range;
} filter_member;

typedef struct filter_test {
    filter_subject subject;
    const elem_field *field; /* or NULL, and then: */
    const packet_field *lower;
    filter_token relation; /* FILTER_END tests for presence */
    bool needs_all;        /* of the field's values to pass, and not just one */
    GArray *members;       /* of filter_member: one, unless the relation is FILTER_IN */
    GRegex *pattern;
} filter_test;

struct filter {
    GArray *tests; /* of filter_test */
    GArray *steps; /* of filter_token, in postfix order. Each FILTER_WORD is the next test. */
    GString *text; /* room for a value */
    uint64_t undecided;
};

#endif
