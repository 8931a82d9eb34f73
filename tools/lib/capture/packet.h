/* A captured packet, and the parts of it that the layers hand on. */
#ifndef LIB_CAPTURE_PACKET_H
#define LIB_CAPTURE_PACKET_H

#include "base/octets.h"

/* Some octets, and how many after them the snap length cut off. */
typedef struct slice {
    elem_octets data;
    size_t missing;
} slice;

static inline slice slice_from(slice whole, size_t offset)
{
    return (slice){octets_from(whole.data, offset), whole.missing};
}

/* The first `size` octets as they were on the wire. */
static inline slice slice_to(slice whole, size_t size)
{
    size_t captured = MIN(size, whole.data.size);

    return (slice){octets_of(whole.data.data, captured), MIN(size - captured, whole.missing)};
}

enum {
    LINK_NULL = 0,
    LINK_ETHERNET = 1,
    LINK_RAW = 101,
    LINK_LOOP = 108,
    LINK_NO_PACKET = 0x10000 /* a record of another kind, which has a frame number all the same */
};

enum {
    SNAP_LENGTH = 262144 /* of the captures that elem makes; libpcap's largest */
};

typedef enum filtering {
    FILTER_PASSED,
    FILTER_REFUSED,
    FILTER_UNFIT /* the filter has no meaning for its link type */
} filtering;

typedef struct captured {
    uint32_t link_type; /* a LINKTYPE_ number, or LINK_NO_PACKET */
    int64_t time;       /* nanoseconds since 1970, or 0 if it has none */
    slice frame;
    uint32_t interface;
    filtering filtered;
} captured;

typedef void packet_handler(const captured *packet, void *context);

enum {
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    ETHERNET_HEADER = 14,
    IPV4_HEADER = 20, /* without options */
    IPV6_HEADER = 40,
    UDP_HEADER = 8
};

/* It has no padding, so that it can be hashed. */
typedef struct endpoints {
    uint8_t source[16];
    uint8_t destination[16];
    uint16_t source_port;
    uint16_t destination_port;
    uint16_t address_size; /* 4 or 16; 0 if these are not known */
    uint16_t protocol;
} endpoints;

#endif
