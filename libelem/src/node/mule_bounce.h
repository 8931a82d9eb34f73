/* Writing a delivery status notification (RFC 3461 section 6, RFC 3464). */
#ifndef NODE_MULE_BOUNCE_H
#define NODE_MULE_BOUNCE_H

#include "base/text.h"

/* A notification is named for the last of these that it has. */
typedef enum fate_kind {
    FATE_PASSED_ON, /* with nothing to report */
    FATE_DELIVERED,
    FATE_RELAYED, /* to where no more notifications will come from */
    FATE_TRACED,  /* relayed, and DELIVERBY calls for a notification of that */
    FATE_DELAYED,
    FATE_FAILED
} fate_kind;

/* What became of one recipient. */
typedef struct fate {
    fate_kind kind;
    elem_octets line;   /* of the envelope */
    const char *status; /* such as "5.1.1" */
    const char *words;
} fate;

/* Whether a recipient's NOTIFY has this word. */
bool notify_has(elem_octets line, const char *word);

/* Whether the sender's path is sound and not null, so that a notification can go there. */
bool has_return_path(elem_octets payload);

/* Whether the recipient's NOTIFY, or the default for none, asks for a notification of this. */
bool fate_is_asked_for(const fate *outcome);

/* Returns the payload of a report from `domain` on `payload`. `fates` is an array of fate. */
GString *bounce_write(const char *domain, elem_octets payload, const GArray *fates,
                      elem_time arrival, elem_time now);

#endif
