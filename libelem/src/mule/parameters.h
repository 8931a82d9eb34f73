/* The ESMTP parameters of an envelope, and their status in MULE (RFC 8494 section 6.2). */
#ifndef MULE_PARAMETERS_H
#define MULE_PARAMETERS_H

#include "report/report.h"

typedef enum body_type {
    BODY_7BIT,
    BODY_8BIT,
    BODY_BINARY
} body_type;

/* What the sender's parameters say about the mail. A place is empty if its parameter is absent. */
typedef struct mail_claims {
    span size_at;
    uint64_t size;
    body_type body;
    bool allows_utf8; /* in addresses */
    span priority_at;
    int priority;
} mail_claims;

/* Shows the parameters at `at`, which are the sender's if `claims` is not NULL. */
void parameters_show(elem_decoder *out, elem_octets payload, span at, const place *line,
                     mail_claims *claims);

/* Reads the value of MT-PRIORITY (RFC 6710). */
bool parameter_read_priority(elem_octets value, int *priority);

/* The P_MUL priority for it: 6 - MT-PRIORITY, where that is not negative. */
static inline unsigned mapped_priority(int priority)
{
    return priority < 6 ? (unsigned)(6 - priority) : 0;
}

/* The same for the MT-PRIORITY of a payload, which is 0 if it is absent. */
uint8_t payload_priority(elem_octets payload);

/* The BY parameter of DELIVERBY (RFC 2852). */
typedef struct deliver_by {
    bool is_present; /* and well formed */
    int64_t seconds;
    bool returns; /* mode R: late mail fails. In mode N it goes on. */
    bool traces;
} deliver_by;

deliver_by payload_deliver_by(elem_octets payload);

/* The keywords of BODY, and those that NOTIFY may list. NULL ends each. */
extern const char *const parameter_body_types[];
extern const char *const parameter_notify_events[];

#endif
