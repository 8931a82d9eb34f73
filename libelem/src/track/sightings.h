/*
 * Telling a packet that was captured twice, as at a mirror port or in merged captures, from one
 * that was sent twice. docs/captures.md has the rules.
 */
#ifndef TRACK_SIGHTINGS_H
#define TRACK_SIGHTINGS_H

#include "track/tracker.h"

/* What the lower layers say about a packet. The hashes need only be equal where the things are. */
typedef struct sighting {
    uint64_t sender; /* a hash of its source address */
    uint64_t ends;   /* of both addresses and ports */
    uint64_t path;   /* of where it was seen: the interface, VLAN, tunnels, MAC address and TTL */
    uint16_t identification; /* IPv4's; 0 if there is none */
    bool is_from_stream;     /* TCP has taken out the duplicates, so a copy comes by another path */
} sighting;

typedef struct likeness {
    uint32_t copy_of;  /* the frame that this one is a second capture of, or 0 */
    uint32_t may_copy; /* the same, where the evidence does not tell */
} likeness;

/* Judges the content of a packet against those before it, and remembers it. */
likeness sightings_judge(elem_tracker *tracker, const elem_packet *packet, const sighting *how,
                         elem_octets content);

/* How many were copies, in this pass. */
uint64_t sightings_copies(elem_tracker *tracker);

#endif
