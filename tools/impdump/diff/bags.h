/* Comparing two streams of bags by their structure. It does no I/O. */
#ifndef IMPDUMP_DIFF_BAGS_H
#define IMPDUMP_DIFF_BAGS_H

#include "impdump/diff/difference.h"

#include <elem/decode.h>

typedef struct diff_input {
    const char *name;
    elem_octets data; /* less than 2 GiB */
} diff_input;

typedef struct diff_totals {
    size_t changes; /* of meaning */
    size_t encodings;
    size_t unknowns;
    size_t faults; /* damage, and limits that were exceeded */
} diff_totals;

/* It takes the limits from the decoder, and does not use its sink. */
diff_totals diff_bags(const elem_decoder *decoder, const diff_input inputs[SIDES],
                      const diff_listener *listener);

#endif
