/* The layout of P_MUL PDUs (ACP 142). */
#ifndef PMUL_PDU_H
#define PMUL_PDU_H

#include "pmul/checksum.h"
#include "pmul/ranges.h"

typedef enum pdu_type {
    PDU_DATA = 0x00,
    PDU_ACK = 0x01,
    PDU_ADDRESS = 0x02,
    PDU_DISCARD = 0x03,
    PDU_ANNOUNCE = 0x04,
    PDU_REQUEST = 0x05,
    PDU_REJECT = 0x06,
    PDU_RELEASE = 0x07,
    PDU_FEC_ADDRESS = 0x08,
    PDU_EXTRA_ADDRESS = 0x12,
    PDU_EXTRA_FEC_ADDRESS = 0x18
} pdu_type;

enum {
    PMUL_DATA_PORT = 2753,
    PMUL_ACK_PORT = 2754,
    PMUL_FIRST_PORT = 2751, /* this and the next are for group management */

    PDU_NOT_FIRST = 0x80,
    PDU_NOT_LAST = 0x40,
    PDU_TYPE_MASK = 0x3f,

    /* Offsets. */
    AT_LENGTH = 0,
    AT_PRIORITY = 2,
    AT_TYPE = 3,
    AT_NUMBER = 4,
    AT_SOURCE = 8,
    AT_MESSAGE = 12,
    AT_BODY = 16,
    AT_ACK_COUNT = 12,
    AT_ACK_ENTRIES = 14,

    ID_SIZE = 4,
    ACK_ENTRY_HEADER = 10,
    ACK_TIMESTAMP_SIZE = 8
};

typedef struct pmul_pdu {
    elem_octets data; /* as far as the length field says, and the capture has */
    uint16_t length;
    uint16_t number; /* the field that depends on the type */
    uint8_t priority;
    uint8_t type;
    uint8_t map;
    bool headed; /* the members above are set */
    bool named;  /* so are `source` and, except in an Ack, `message` */
    bool cut;    /* by the capture */
    bool whole;  /* it has all the octets that its length counts */
    checksum_kind checksum;
    uint32_t source;
    uint32_t message;
    /* Of the Address and Announce PDUs, if `listed`. */
    bool listed;
    uint32_t expiry;
    span fec;
    uint16_t destinations; /* as claimed */
    size_t entry_size;
    size_t entries;    /* the offset of the first */
    size_t end;        /* of the Ack entries */
    const char *fault; /* the part that does not fit, or NULL */
    size_t fault_offset;
} pmul_pdu;

typedef struct ack_entry {
    span at;
    uint32_t source;
    uint32_t message;
} ack_entry;

static inline bool pdu_has_fec(const pmul_pdu *pdu)
{
    return pdu->type == PDU_FEC_ADDRESS || pdu->type == PDU_EXTRA_FEC_ADDRESS;
}

static inline bool pdu_is_address(const pmul_pdu *pdu)
{
    return pdu->type == PDU_ADDRESS || pdu->type == PDU_EXTRA_ADDRESS || pdu_has_fec(pdu);
}

/* Whether a node should heed it. */
static inline bool pdu_is_sound(const pmul_pdu *pdu)
{
    return pdu->named && pdu->fault == NULL && pdu->checksum != CHECKSUM_WRONG;
}

/* The name of a type, or NULL if it is unknown. */
const char *pdu_type_name(unsigned type);

/* Reads a datagram of which the capture lacks the last `missing` octets. */
void pdu_read(pmul_pdu *pdu, elem_octets datagram, size_t missing);

/* The same, but the checksum is left as CHECKSUM_WRONG. */
void pdu_read_unchecked(pmul_pdu *pdu, elem_octets datagram, size_t missing);

/*
 * The octets of a datagram that belong to its first PDU: all of them, unless another PDU follows,
 * as after segmentation offload.
 */
size_t pdu_extent(elem_octets datagram, size_t missing);

/* Whether a datagram has the form of a PDU, whatever its checksum. */
bool pdu_resembles(elem_octets datagram, size_t missing);

/* The place of a destination's entry. False if there is none with this index. */
bool pdu_destination(const pmul_pdu *pdu, size_t index, span *at);

/* Reads the Ack entry after `entry`, which is all zero at first. */
bool pdu_next_ack(const pmul_pdu *pdu, ack_entry *entry);

typedef struct ack_request {
    span at;
    pdu_range range;
} ack_request;

/* Reads the missing number or range after `request`, which is all zero at first. */
bool pdu_next_request(const pmul_pdu *pdu, const ack_entry *entry, ack_request *request);

#endif
