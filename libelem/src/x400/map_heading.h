/* The heading of an interpersonal message as headers (RFC 2156 section 5.3.4 and Appendix B). */
#ifndef X400_MAP_HEADING_H
#define X400_MAP_HEADING_H

#include "x400/mapping.h"

/* `start` is where this message's headers begin in the mail. `carried` is restored after them. */
void put_heading(mapping *m, ber_value ipm, const GString *carried, size_t start);

/* Adds IPMS extensions to `m->value` as discarded. */
void ipms_extensions_discard(mapping *m, ber_value extensions);

#endif
