/* The heading of an interpersonal message as headers (RFC 2156 section 5.3.4 and Appendix B). */
#ifndef X400_MAP_HEADING_H
#define X400_MAP_HEADING_H

#include "x400/mapping.h"

/*
 * `start` is where this message's headers begin in the mail. Returns the first body part that is
 * left to map.
 */
ber_value put_heading(mapping *m, ber_value ipm, size_t start);

/* Adds IPMS extensions to `m->value` as discarded. */
void ipms_extensions_discard(mapping *m, ber_value extensions);

/* The text of a body part, if it is IA5 text. */
static inline ber_value ia5_text_of(ber_value part)
{
    return ber_member(part, ber_tag(part) == TAG(0) ? BER_IA5_STRING : -1);
}

#endif
