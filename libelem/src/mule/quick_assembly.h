/*
 * A quick guess at the messages in a run of datagrams, for callers that inflate ahead of a tracker.
 * It checks nothing, and finds only messages whose Data PDUs come in order.
 */
#ifndef MULE_QUICK_ASSEMBLY_H
#define MULE_QUICK_ASSEMBLY_H

#include "codec/ber.h"

typedef struct quick_message {
    GString *message;
    ber_scan scan;
    uint64_t name;
    uint16_t last; /* the number of the latest PDU; 0 if there is no message */
} quick_message;

/* All zero, it is ready. */
typedef struct quick_assembly {
    quick_message messages[31];
} quick_assembly;

/* The message that this datagram completes, until the next call; or no octets. */
elem_octets quick_assembly_feed(quick_assembly *assembly, elem_octets datagram);

void quick_assembly_clear(quick_assembly *assembly);

#endif
