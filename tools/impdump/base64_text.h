/* Octets in base64: wrapped or not, padded or not, in either alphabet. */
#ifndef IMPDUMP_BASE64_TEXT_H
#define IMPDUMP_BASE64_TEXT_H

#include "lib/cli/typed_text.h"

/* Whether a decoded text, which is not sound hex, is more likely base64 than hex with a mistake. */
bool base64_text_detect(const GString *text);

/* Appends the octets that it spells. */
bool base64_text_read(const GString *text, GString *out, mistake *found);

#endif
