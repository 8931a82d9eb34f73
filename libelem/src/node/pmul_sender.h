/* The sending side of one P_MUL message: what to send in each round, given what has been heard. */
#ifndef NODE_PMUL_SENDER_H
#define NODE_PMUL_SENDER_H

#include "pmul/write.h"

typedef struct pmul_sender pmul_sender;

/* `pdu_size` includes the header. NULL if the message would take more than 65,535 PDUs. */
pmul_sender *sender_new(const pmul_sending *sending, elem_octets message, size_t pdu_size,
                        const uint32_t *destinations, size_t count);
void sender_free(pmul_sender *self);

/*
 * The PDUs of the next round, as GBytes: an Address PDU, and each Data PDU that some destination
 * lacks or may lack. Once all have acknowledged, it is an Address PDU without destinations.
 */
GPtrArray *sender_round(pmul_sender *self);

/* Takes any datagram, and heeds it if it acknowledges this message. */
void sender_hear(pmul_sender *self, elem_octets datagram);

bool sender_has_acknowledgement(const pmul_sender *self, size_t index);
bool sender_is_done(const pmul_sender *self);

/* Whether any destination has ever sent an Ack for this message, complete or not. */
bool sender_was_answered(const pmul_sender *self);

/* Whether each destination that has yet to acknowledge has answered the latest round. */
bool sender_has_heard_all(const pmul_sender *self);

#endif
