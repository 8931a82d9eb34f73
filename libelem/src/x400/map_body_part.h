/* A body part that is no forwarded message, as a MIME entity (RFC 2157 sections 3 and 6). */
#ifndef X400_MAP_BODY_PART_H
#define X400_MAP_BODY_PART_H

#include "codec/ber_tree.h"

/* Appends the entity's headers, the empty line and its body. An absent part is an empty text. */
void map_body_part(GString *out, ber_value part);

#endif
