/* IPv4 (RFC 791) and IPv6 (RFC 8200) headers. */
#ifndef LIB_CAPTURE_IP_H
#define LIB_CAPTURE_IP_H

#include "lib/capture/packet.h"

typedef struct ip_datagram {
    endpoints ends; /* without ports */
    slice payload;
    /* It is a fragment if `more` is set or the offset is not 0. */
    uint32_t identification;
    size_t fragment_offset;
    bool more;
    uint8_t time_to_live;
} ip_datagram;

/* Reads a header of either version. False if it is none. */
bool ip_read(slice packet, ip_datagram *datagram);

/* Moves past IPv6 extension headers and AH, up to a fragment's data or the next protocol. */
bool ip_skip_extensions(ip_datagram *datagram);

static inline bool ip_is_fragment(const ip_datagram *datagram)
{
    return datagram->more || datagram->fragment_offset != 0;
}

#endif
