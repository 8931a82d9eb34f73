/*
 * Which frames belong to the chosen messages. A PDU comes before its mail is chosen, and a request
 * before its reply, so units only make claims, which are settled at the end.
 */
#ifndef IMPDUMP_EXPORT_BELONGING_H
#define IMPDUMP_EXPORT_BELONGING_H

#include "lib/capture/provenance.h"
#include "report/report.h"

/* Something is wanted if its transfer or transaction is. Without one, `is_chosen` decides. */
typedef struct claim {
    topic about;
    bool is_chosen;
} claim;

typedef struct belonging {
    GArray *transfers; /* an octet by each index */
    GArray *transactions;
    GArray *claims;
    GArray *carriers;
    uint32_t unit;
    GArray *frames; /* an octet by each frame, once it is settled */
} belonging;

void belonging_init(belonging *self);
void belonging_clear(belonging *self);

/* The claim of a message, which speaks for its whole transfer or transaction. */
void belonging_add_message(belonging *self, claim message);

/* That of anything else in the present unit. */
void belonging_add(belonging *self, claim part);

/* Ends the unit, which came in these frames. */
void belonging_end_unit(belonging *self, const uint32_t *frames, size_t count);

/* Returns how many of the wanted frames also concern a message that is not wanted. */
uint64_t belonging_settle(belonging *self, const provenance *origins);

bool belonging_wants(const belonging *self, claim part);
bool belonging_wants_frame(const belonging *self, uint32_t frame);

#endif
