/* A body part that is no forwarded message, as a MIME entity (RFC 2157 sections 3 and 6). */
#ifndef X400_MAP_BODY_PART_H
#define X400_MAP_BODY_PART_H

#include "x400/mapping.h"

/* Appends its headers, the empty line and its body to the mail. An absent one is an empty text. */
void map_body_part(mapping *m, ber_value part);

#endif
