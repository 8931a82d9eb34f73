/*
 * The Data PDUs of one message, and whether they make it whole. Where a message is BER, that says
 * where it ends, since the total in an Address PDU is only a hint.
 */
#ifndef PMUL_ASSEMBLY_H
#define PMUL_ASSEMBLY_H

#include "codec/ber.h"
#include "pmul/ranges.h"

typedef enum fragment_trust {
    TRUST_STALE,   /* it came while its Message ID named another message, and may be that one's */
    TRUST_SUSPECT, /* its checksum is wrong or absent */
    TRUST_GOOD
} fragment_trust;

typedef struct fragment {
    uint32_t frame;
    uint16_t number;
    uint16_t size;
    fragment_trust trust;
    uint8_t data[];
} fragment;

/* A scan of the fragments from number 1 on. */
typedef struct prefix {
    ber_scan scan;
    uint32_t count;
    size_t size;
} prefix;

/* All zero, it is empty. */
typedef struct assembly {
    GTree *fragments;
    size_t footprint;
    prefix sure;    /* over good fragments */
    prefix hopeful; /* over any; it starts again from `sure` when one of them is replaced */
    uint16_t highest_good;
    uint16_t unbroken[2]; /* how many from 1 on are at least suspect, and good */
    uint64_t received;    /* octets */
    uint64_t spent;       /* on guesses, which `received` pays for */
} assembly;

static inline elem_octets fragment_octets(const fragment *piece)
{
    return octets_of(piece->data, piece->size);
}

const fragment *assembly_find(const assembly *parts, uint32_t number);

/* Stores a fragment, in place of any with its number. That one must not be good. */
void assembly_put(assembly *parts, uint16_t number, elem_octets data, uint32_t frame,
                  fragment_trust trust);

/* Brings `sure` up to date. True if its fragments hold a whole BER value. */
bool assembly_is_whole(assembly *parts);

/*
 * The same for `hopeful`. Trying doubtful fragments again each time one changes could take
 * quadratic time, so it is false when the guesses have cost too much, unless this is the `last`.
 */
bool assembly_may_be_whole(assembly *parts, bool last);

/* How many fragments from number 1 on are there, with at least this trust. Not for TRUST_STALE. */
uint32_t assembly_unbroken(assembly *parts, fragment_trust trust);

/* The number of the last fragment that is there, or 0. */
uint32_t assembly_highest(const assembly *parts);

/* Copies the first octets of the fragments 1 to `count`, as far as they fit, and returns them. */
elem_octets assembly_opening(const assembly *parts, uint32_t count, uint8_t *room, size_t size);

/* The fragments 1 to `count`, joined. */
GBytes *assembly_join(const assembly *parts, const prefix *joined);

/* Moves all fragments to `heir`, which is empty, as stale ones. */
void assembly_bequeath(assembly *parts, assembly *heir);

void assembly_clear(assembly *parts);

/* What an assembly that will not be completed has and lacks. */
typedef struct shortfall {
    GArray *missing;
    GArray *cut;      /* seen, but only as cut by the snap length */
    uint16_t highest; /* that was seen */
    bool more;        /* an unknown number of PDUs may follow those seen or named */
    GBytes *leading;  /* the start of the message */
} shortfall;

void shortfall_clear(shortfall *lack);

/* What is known of a message's extent. */
typedef struct message_extent {
    uint16_t total; /* by its Address PDUs, or 0 */
    bool is_ber;
    bool has_parity; /* so `total` counts PDUs that are no part of it */
} message_extent;

/* Counts fragments of at least `trust` that came before frame `before`. */
shortfall assembly_shortfall(const assembly *parts, fragment_trust trust, uint32_t before,
                             message_extent extent, const GArray *cut);

#endif
