/* The receiving side of one P_MUL message: what one node has of it, and what it answers. */
#ifndef NODE_PMUL_LISTENER_H
#define NODE_PMUL_LISTENER_H

#include "pmul/assembly.h"
#include "pmul/write.h"

/* Set `node`, perhaps `trusts_total`, and leave the rest zero. */
typedef struct pmul_listener {
    uint32_t node;
    bool trusts_total; /* so it acknowledges even CompressedData that lacks its end */
    pmul_sending name;
    assembly parts; /* empty again once the message is complete */
    size_t size;    /* of the data in them */
    uint16_t run;   /* it has each PDU from 1 to this */
    uint16_t total; /* 0 until an Address PDU has named this node */
    bool has_fec;
    bool has_internet_checksum;
    bool is_complete;
    bool owes_answer; /* it has been named since it last answered */
} pmul_listener;

/* Takes a PDU of the message. Returns the message, for buffer_free, when this PDU completes it. */
GString *listener_hear(pmul_listener *self, elem_octets datagram);

/* The same for a sound PDU that has been read. */
GString *listener_take(pmul_listener *self, const pmul_pdu *pdu);

/* Whether an Address PDU lists this node. */
bool listener_is_named(const pmul_listener *self, const pmul_pdu *pdu);

/* Whether a sound PDU with the message's IDs belongs to another message that uses them again. */
bool listener_is_contradicted(const pmul_listener *self, const pmul_pdu *pdu);

/* Appends the Ack PDU that it owes, of at most `max_size` octets. False if it owes none. */
bool listener_answer(pmul_listener *self, GString *out, size_t max_size);

/* Frees the data that it has. It may go on listening. */
void listener_clear(pmul_listener *self);

#endif
