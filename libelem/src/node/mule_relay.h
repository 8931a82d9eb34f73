/* One step of a MULE relay (RFC 8494 sections 3 and 3.3). It does no I/O. */
#ifndef NODE_MULE_RELAY_H
#define NODE_MULE_RELAY_H

#include "node/routes.h"

typedef struct mule_relay {
    const char *domain;       /* its own name, and that of its users */
    const char *const *users; /* NULL ends it */
    const routes *routes;     /* by address, or else by domain */
} mule_relay;

/* A payload that comes of the step. */
typedef struct relayed {
    const char *hop; /* NULL for the relay's own users */
    GString *payload;
    uint8_t priority; /* of P_MUL */
    bool is_report;
} relayed;

/*
 * Returns an array of relayed: the mail for each next hop, with a Received line, and then any
 * delivery status notification. `lost` is set to how many recipients get neither.
 */
GArray *relay_step(const mule_relay *relay, elem_octets payload, elem_time now, size_t *lost);

#endif
