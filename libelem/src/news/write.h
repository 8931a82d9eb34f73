/* Writing news for its carriers (RFC 1036 section 4). */
#ifndef NEWS_WRITE_H
#define NEWS_WRITE_H

#include "base/text.h"

/* Appends an entry of a batch. Its lines end in LF, as rnews expects. */
void batch_append(GString *out, elem_octets text);

typedef enum batch_packing {
    PACKING_COMPRESS,
    PACKING_GZIP
} batch_packing;

void batch_append_compressed(GString *out, elem_octets batch, batch_packing packing);

/* Appends the body of a mail: each line with "N" before it, and CRLF after it. */
void news_append_encapsulated(GString *out, elem_octets news);

#endif
