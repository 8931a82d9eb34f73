/* A P_MUL node that receives: a listener for each message, and when each of them answers. */
#ifndef NODE_PMUL_RECEIVER_H
#define NODE_PMUL_RECEIVER_H

#include "node/pmul_listener.h"

/* Why a message that named this node will not be acknowledged. */
typedef enum abandonment {
    ABANDONED_BY_SENDER, /* by a Discard PDU, or an Address PDU without destinations */
    ABANDONED_FOR_REUSE, /* another message came with its IDs */
    ABANDONED_FOR_SIZE,
    ABANDONED_FOR_ROOM,
    ABANDONED_AT_END
} abandonment;

typedef struct receiver_settings {
    uint32_t node;
    int64_t pause;      /* without a PDU of a message, before it asks for what is missing */
    uint64_t max_size;  /* of a message */
    uint64_t max_state; /* the message that has been quiet longest goes first */
    /* Only if this returns true is the message acknowledged. Otherwise it is asked for again. */
    bool (*store)(void *context, const pmul_sending *name, elem_octets message);
    void (*abandon)(void *context, const pmul_sending *name, abandonment reason);
    void *context;
} receiver_settings;

typedef enum hearing {
    HEARD_TAKEN,
    HEARD_UNSOUND,  /* it is no PDU, or a damaged one */
    HEARD_UNWANTED, /* for other nodes, of a message that is too large, or of another type */
} hearing;

typedef struct pmul_receiver pmul_receiver;

pmul_receiver *receiver_new(const receiver_settings *settings);

/* Abandons what is unfinished. */
void receiver_free(pmul_receiver *self);

/*
 * Takes any datagram. `origin` is the caller's note of where it came from. `now` never goes back,
 * and has the unit of `pause`.
 */
hearing receiver_hear(pmul_receiver *self, elem_octets datagram, elem_octets origin, int64_t now);

/* When the next Ack is due, or INT64_MAX if none is owed. */
int64_t receiver_next_due(const pmul_receiver *self);

/*
 * Sets `ack` to an Ack PDU that is due, and `origin` to that of the latest Address PDU that named
 * this node for the message. False if none is due.
 */
bool receiver_answer(pmul_receiver *self, int64_t now, GString *ack, GString *origin);

#endif
