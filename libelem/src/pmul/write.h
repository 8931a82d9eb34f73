/* Writing P_MUL PDUs. */
#ifndef PMUL_WRITE_H
#define PMUL_WRITE_H

#include "pmul/pdu.h"

/* What the PDUs of one message have in common. */
typedef struct pmul_sending {
    uint32_t source;
    uint32_t message;
    uint32_t expiry;
    uint8_t priority;
    checksum_kind checksum;
} pmul_sending;

/* Sets the checksum of the PDU that fills `out` from `start`. */
void pdu_seal(GString *out, size_t start, checksum_kind checksum);

/* Puts the 8 octets of a header before the body that fills `out` from `start`. */
void pdu_enclose(GString *out, size_t start, const pmul_sending *sending, uint8_t map_and_type,
                 uint16_t number);

/* Each of these appends one PDU. */
void pdu_write_data(GString *out, const pmul_sending *sending, uint16_t number, elem_octets data);

/* Each destination is told that this is its message number `sequence` from this source. */
void pdu_write_address(GString *out, const pmul_sending *sending, uint16_t total,
                       const uint32_t *destinations, size_t count, uint32_t sequence);

/* `missing` is a set from ranges.h. It lists as many of them as fit `max_size` octets. */
void pdu_write_ack(GString *out, const pmul_sending *sending, uint32_t node, const GArray *missing,
                   size_t max_size);

#endif
