/* The notation of RFC 759 section 6, extended so that it can spell anything: see docs/notation.md.
 */
#ifndef LIB_NOTATION_READER_H
#define LIB_NOTATION_READER_H

#include "lib/cli/typed_text.h"
#include "lib/notation/build_result.h"

enum {
    NOTATION_VERSION = 1
};

/* Builds at most `limit` octets from a decoded text, into a new result. */
bool notation_build(const GString *text, size_t limit, build_result *built, mistake *found);

#endif
