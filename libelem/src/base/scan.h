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
static inline char scan_any(scanner *s, const char *set)
{
    if (scan_done(s) || !octet_in(s->text.data[s->position], set))
        return '\0';
    return (char)s->text.data[s->position++];
}

/* Matches from `least` to `most` digits; `most` is at most 9. */
static inline bool scan_digits(scanner *s, size_t least, size_t most, uint32_t *value)
{
    size_t room = scan_done(s) ? 0 : s->text.size - s->position;
    uint32_t number = 0;
    size_t n = 0;

    for (uint32_t digit;
         n < most && n < room && (digit = (uint32_t)s->text.data[s->position + n] - '0') < 10; n++)
        number = number * 10 + digit;
    *value = number;
    if (n < least)
        return false;
    s->position += n;
    return true;
}

/* Passes any `separators`, and matches what stands before the next. It is empty at the end. */
elem_octets scan_between(scanner *s, const char *separators);

/* What has not been consumed. */
static inline elem_octets scan_rest(const scanner *s)
{
    return octets_from(s->text, s->position);
}

#endif
