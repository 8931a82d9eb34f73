/* Sets of sequence numbers. A set is a GArray of ordered, separate ranges, or NULL if it is empty.
 */
#ifndef PMUL_RANGES_H
#define PMUL_RANGES_H

#include "base/octets.h"

typedef struct pdu_range {
    uint16_t first;
    uint16_t last;
} pdu_range;

void ranges_add(GArray **set, pdu_range range);

bool ranges_have(const GArray *set, uint16_t number);

/* Takes the numbers that `wanted` has out of a set, and returns those. */
GArray *ranges_take(GArray **set, const GArray *wanted);

static inline size_t ranges_footprint(const GArray *set)
{
    /* The array may have doubled. */
    return set != NULL ? 64 + 2 * sizeof(pdu_range) * set->len : 0;
}

/* As "3" or "7-9". */
void range_append(GString *out, pdu_range range);

/* As "3 7-9 11". Spaces part them, because commas part the values of a field. */
void ranges_append(GString *out, const GArray *set);

#endif
