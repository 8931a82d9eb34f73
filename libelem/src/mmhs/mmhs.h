/* The MMHS- headers of a military message (RFC 6477 section 4). */
#ifndef MMHS_MMHS_H
#define MMHS_MMHS_H

#include "report/report.h"

enum {
    MMHS_LONGEST_STRING = 69,
    MMHS_SHORTEST_SIC = 3,
    MMHS_LONGEST_SIC = 8
};

/* A military string without its folds, for buffer_free. */
GString *mmhs_string_of(elem_octets value);

/* A number, or the header's name for one; or -1. */
int64_t mmhs_level_of(const elem_field *header, elem_octets value);

/* The text in identifier="..."; or nothing. */
elem_octets mmhs_identifier_in(elem_octets parameter);

/* Shows those of `mail`, which lies in `source`, if it has any. */
void mmhs_show(elem_decoder *out, elem_octets source, elem_octets mail);

#endif
