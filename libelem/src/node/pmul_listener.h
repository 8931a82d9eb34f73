/* The receiving side of one P_MUL message: what one node has of it, and what it answers. */
#ifndef NODE_PMUL_LISTENER_H
#define NODE_PMUL_LISTENER_H

#include "pmul/write.h"

/* Set `node`, and leave the rest zero. */
typedef struct pmul_listener {
    uint32_t node;
    pmul_sending name;
    GPtrArray *parts; /* by number - 1; NULL for one that has not come */
    size_t received;
    uint16_t total;   /* 0 until an Address PDU has named this node */
    bool owes_answer; /* it has been named since it last answered */
} pmul_listener;

/* Takes a PDU of the message. Returns the message, for buffer_free, when this PDU completes it. */
GString *listener_hear(pmul_listener *self, elem_octets datagram);

/* Appends the Ack PDU that it owes, of at most `max_size` octets. False if it owes none. */
bool listener_answer(pmul_listener *self, GString *out, size_t max_size);

void listener_clear(pmul_listener *self);

#endif
