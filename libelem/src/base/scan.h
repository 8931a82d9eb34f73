/* A scanner, for the small parsers that text formats share. */
#ifndef BASE_SCAN_H
#define BASE_SCAN_H

#include "base/text.h"

/* Reads left to right. Each function consumes what it matches, and otherwise nothing. */
typedef struct scanner {
    elem_octets text;
    size_t position;
} scanner;

static inline bool scan_done(const scanner *s)
{
    return s->position >= s->text.size;
}

/* Matches one character of `set`, and returns it; or 0. */
char scan_any(scanner *s, const char *set);

/* Matches from `least` to `most` digits; `most` is at most 9. */
bool scan_digits(scanner *s, size_t least, size_t most, uint32_t *value);

/* Passes any `separators`, and matches what stands before the next. It is empty at the end. */
elem_octets scan_between(scanner *s, const char *separators);

/* What has not been consumed. */
static inline elem_octets scan_rest(const scanner *s)
{
    return octets_from(s->text, s->position);
}

#endif
