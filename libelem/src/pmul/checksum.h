/* The two checksums that P_MUL implementations use. */
#ifndef PMUL_CHECKSUM_H
#define PMUL_CHECKSUM_H

#include "base/octets.h"

enum {
    CHECKSUM_OFFSET = 6
};

typedef enum checksum_kind {
    CHECKSUM_WRONG,
    CHECKSUM_ZERO, /* the sender computed none */
    CHECKSUM_INTERNET,
    CHECKSUM_FLETCHER
} checksum_kind;

static inline bool checksum_is_good(checksum_kind kind)
{
    return kind == CHECKSUM_INTERNET || kind == CHECKSUM_FLETCHER;
}

/* The one's complement sum of RFC 1071, folded to 16 bits and not yet inverted. */
uint16_t checksum_sum(elem_octets data, uint64_t start);

/* The value for the checksum field of a PDU of at least 8 octets, whatever the field now holds. */
uint16_t checksum_compute(elem_octets pdu, checksum_kind kind);

/* Which checksum the PDU has. */
checksum_kind checksum_verify(elem_octets pdu);

#endif
