/* What all wrappers share: how a layer is named, and the state of a frame being unwrapped. */
#ifndef LIB_CAPTURE_LAYER_H
#define LIB_CAPTURE_LAYER_H

#include "base/hash.h"
#include "lib/capture/packet.h"
#include "lib/capture/passed_over.h"

/* A number from some registry, with the registry in its top octet. */
typedef uint32_t layer_name;

#define BY_LINK_TYPE(number) (1U << 24 | (number))
#define BY_ETHERTYPE(number) (2U << 24 | (number))
#define BY_IP_PROTOCOL(number) (3U << 24 | (number))
#define BY_UDP_PORT(number) (4U << 24 | (number))
#define CLOSED_BY(reason) (5U << 24 | (reason)) /* an obstacle */
#define LAYER_NUMBER(name) ((name)&0xffffffU)
#define LAYER_IS(registry, name) (((name) ^ registry(0)) >> 24 == 0)

enum {
    NOTHING_OF_OURS,
    NEXT_LLC,      /* IEEE 802.2 */
    NEXT_SUBFRAME, /* of an A-MSDU */
    NEXT_EXPORTED, /* the data of a PDU that Wireshark exported */
    NEXT_ETHERNET = BY_LINK_TYPE(LINK_ETHERNET),
    NEXT_PPP = BY_LINK_TYPE(9),
    NEXT_WIFI = BY_LINK_TYPE(105),
    NEXT_IP = BY_ETHERTYPE(0x0800), /* of either version */
    NEXT_MPLS = BY_ETHERTYPE(0x8847),
    NEXT_TCP = BY_IP_PROTOCOL(PROTOCOL_TCP),
    NEXT_UDP = BY_IP_PROTOCOL(PROTOCOL_UDP)
};

typedef struct unwrapping {
    slice packet;            /* from the next layer on */
    slice siblings;          /* the subframes after this one */
    uint64_t path;           /* a hash of what tells one capture point from another */
    endpoints ends;          /* of the innermost IP header, or as an exported PDU gives them */
    elem_octets exported_as; /* the dissector that such a PDU names */
    const char *wrapper;     /* the name of the latest */
    /* The next EtherType comes from a tunnel, so an unknown one may hide anything. */
    bool names_tunnelled_type;
} unwrapping;

/* Moves past a header, and returns what follows it. */
typedef layer_name layer_opener(unwrapping *frame);

static inline const uint8_t *frame_octets(const unwrapping *frame)
{
    return frame->packet.data.data;
}

static inline bool frame_has(const unwrapping *frame, size_t size)
{
    return frame->packet.data.size >= size;
}

/* For a header that is not all there. */
static inline layer_name frame_ends_early(const unwrapping *frame)
{
    return CLOSED_BY(frame->packet.missing > 0 ? OBSTACLE_SNAP_LENGTH : OBSTACLE_DAMAGED);
}

/* The same, where a frame that was so short on the wire belongs to some other protocol. */
static inline layer_name frame_too_short(const unwrapping *frame)
{
    return frame->packet.missing > 0 ? CLOSED_BY(OBSTACLE_SNAP_LENGTH) : NOTHING_OF_OURS;
}

static inline layer_name frame_skip(unwrapping *frame, size_t size, layer_name next)
{
    if (!frame_has(frame, size))
        return frame_ends_early(frame);
    frame->packet = slice_from(frame->packet, size);
    return next;
}

/* Makes some octets of the next header part of the path. */
static inline void frame_mark_path(unwrapping *frame, size_t offset, size_t size)
{
    frame->path = hash_octets(frame->path, octets_at(frame->packet.data, (span){offset, size}));
}

static inline uint32_t get_little(const uint8_t *p, size_t width)
{
    return GUINT32_SWAP_LE_BE((uint32_t)get_number(p, width)) >> (32 - 8 * width);
}

#endif
