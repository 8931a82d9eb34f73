/* Headers as the heading of an interpersonal message (RFC 2156 sections 5.1.3 and 5.1.7). */
#ifndef GATEWAY_HEADING_H
#define GATEWAY_HEADING_H

#include "gateway/entity.h"

/* Writes the members of a Heading for the headers that have one, and takes those. */
void take_heading(conversion *c, GString *out, const entity *mail);

/* The same for the standard extensions, which came in 1988. */
void take_heading_extensions(conversion *c, GString *out, const entity *mail);

/* Takes the headers that section 5.1.7 forbids a gateway to map. */
void discard_unmapped(conversion *c, const entity *mail);

#endif
