/* Octets as people paste them: a hex stream, xxd, od, hexdump, Wireshark's dump, or a C array. */
#ifndef IMPDUMP_HEX_DUMP_H
#define IMPDUMP_HEX_DUMP_H

#include "lib/cli/typed_text.h"

/* Appends the octets that a decoded text spells, of which there may be `limit`. */
bool hex_dump_read(const GString *text, size_t limit, GString *out, mistake *found);

#endif
