/*
 * A quick guess at the messages in a run of datagrams, for callers that inflate ahead of a tracker.
 * It checks nothing, and finds only messages whose Data PDUs come in order.
 */
#ifndef MULE_SCOUT_H
#define MULE_SCOUT_H

#include "codec/ber.h"

typedef struct scout_trail {
    GString *message;
    ber_scan scan;
    uint64_t name;
    uint16_t last; /* the number of the latest PDU; 0 if there is no message */
} scout_trail;

/* All zero, it is ready. */
typedef struct mule_scout {
    scout_trail trails[31];
} mule_scout;

/* The message that this datagram completes, until the next call; or no octets. */
elem_octets scout_feed(mule_scout *scout, elem_octets datagram);

void scout_clear(mule_scout *scout);

#endif
