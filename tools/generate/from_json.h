/* Building bags from the JSON that impdump writes: see docs/impdump.schema.json. */
#ifndef GENERATE_FROM_JSON_H
#define GENERATE_FROM_JSON_H

#include "common/typed_text.h"
#include "generate/product.h"

enum {
    JSON_VERSION = 1
};

/* Whether a decoded text is JSON, and not the notation. */
bool json_detect(const GString *text);

/* Builds at most `limit` octets from a decoded text of objects, into a new product. */
bool json_build(const GString *text, size_t limit, product *built, mistake *found);

#endif
