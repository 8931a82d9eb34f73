/* STANAG 4406's heading extensions as the MMHS- headers (RFC 6477 section 6). */
#ifndef X400_MAP_MILITARY_H
#define X400_MAP_MILITARY_H

#include "x400/mapping.h"

/* Makes the headers for an IPMS extension, if it has any. Returns whether they say all of it. */
bool put_military_extension(mapping *m, ber_value extension);

#endif
