/* Octets as Python prints them: b'\t\x00\x00\x02'. */
#ifndef IMPDUMP_PYTHON_BYTES_H
#define IMPDUMP_PYTHON_BYTES_H

#include "lib/cli/typed_text.h"

/* Whether a decoded text begins with a bytes literal, perhaps after "name =" or "bytearray(". */
bool python_bytes_detect(const GString *text);

/* Appends the octets of its literals. */
bool python_bytes_read(const GString *text, GString *out, mistake *found);

#endif
