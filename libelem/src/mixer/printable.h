/* PrintableString, and ASCII spelled in it (RFC 2156 sections 3.3.3 and 3.4). */
#ifndef MIXER_PRINTABLE_H
#define MIXER_PRINTABLE_H

#include "base/text.h"

static inline bool is_printable_char(uint8_t c)
{
    return g_ascii_isalnum(c) || octet_in(c, " '()+,-./:=?");
}

bool is_printable(elem_octets text);

/* Appends ASCII as "a(a)b" for "a@b". It stops before a character that would exceed `most` octets.
 */
bool printable_encode(GString *out, elem_octets ascii, size_t most);

/* The reverse. Brackets that spell no character stand for themselves. */
void printable_decode(GString *out, elem_octets text);

#endif
