/* Octets that are spelled as text: in hex, in base64 or as Python prints them. */
#ifndef IMPDUMP_PASTED_H
#define IMPDUMP_PASTED_H

#include "lib/cli/typed_text.h"

/*
 * Puts the octets that a decoded text spells, of which there may be `limit`, in the empty `out`.
 * With `guessing`, the user has not said that it spells any.
 */
bool pasted_read(const GString *text, size_t limit, bool guessing, GString *out, mistake *found);

#endif
