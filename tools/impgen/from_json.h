/* Building bags from the JSON that impdump writes: see docs/impdump.schema.json. */
#ifndef IMPGEN_FROM_JSON_H
#define IMPGEN_FROM_JSON_H

#include "lib/cli/typed_text.h"
#include "lib/notation/build_result.h"

/* Whether a decoded text is JSON, and not the notation. */
bool json_detect(const GString *text);

/* Builds at most `limit` octets from a decoded text of objects, into a new result. */
bool json_build(const GString *text, size_t limit, build_result *built, mistake *found);

#endif
