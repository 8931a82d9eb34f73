/* Writing a delivery status notification (RFC 3461 section 6, RFC 3464). */
#ifndef NODE_MULE_BOUNCE_H
#define NODE_MULE_BOUNCE_H

#include "base/text.h"

/* What became of one recipient. */
typedef struct fate {
    elem_octets line;   /* of the envelope */
    const char *status; /* such as "5.1.1" */
    const char *words;
} fate;

/* Whether the recipient's NOTIFY asks for a report of that. */
bool fate_is_wanted(const fate *outcome);

/* Returns the payload of a report from `domain` on `payload`. `fates` is an array of fate. */
GString *bounce_write(const char *domain, elem_octets payload, const GArray *fates, elem_time now);

#endif
