/* The Basic Encoding Rules (ITU-T X.690), read so that every fault has an offset. */
#ifndef CODEC_BER_H
#define CODEC_BER_H

#include "base/octets.h"

/* Identifier octets, without BER_CONSTRUCTED. */
enum {
    BER_INTEGER = 0x02,
    BER_OCTET_STRING = 0x04,
    BER_OID = 0x06,
    BER_SEQUENCE = 0x10,
    BER_SET = 0x11,
    BER_PRINTABLE_STRING = 0x13,
    BER_IA5_STRING = 0x16,
    BER_CONSTRUCTED = 0x20,
    BER_APPLICATION = 0x40,
    BER_CONTEXT = 0x80
};

typedef enum ber_status {
    BER_OK,
    BER_END,   /* the parent has no more values */
    BER_SHORT, /* the data ends too soon */
    BER_MALFORMED
} ber_status;

typedef struct ber_header {
    uint8_t identifier; /* the first octet, without BER_CONSTRUCTED */
    bool constructed;
    bool indefinite;
    size_t offset;
    size_t content;  /* its offset */
    uint64_t length; /* as claimed, and 0 if it is indefinite */
    uint64_t bound;  /* set by ber_next: no content may lie past this offset */
} ber_header;

ber_status ber_read_header(elem_octets data, size_t offset, ber_header *header);

/*
 * Reads the header of the next value in `parent`, which is NULL at the top level, and moves
 * `position` to its content. At the end of the parent it moves past any end-of-contents octets.
 * A value that claims more than its parent holds is malformed; one that passes the data is not.
 */
ber_status ber_next(elem_octets data, const ber_header *parent, size_t *position,
                    ber_header *value);

static inline bool ber_is_end_of_contents(const ber_header *header)
{
    return header->identifier == 0 && !header->constructed && header->length == 0;
}

/* Reads the content of an INTEGER. False if it is empty or has more than 8 octets. */
bool ber_integer(elem_octets content, int64_t *value);

/* Appends the content of an OBJECT IDENTIFIER in dotted form. False if it is malformed. */
bool ber_append_oid(GString *out, elem_octets content);

enum {
    BER_SHORTEST = 0,
    BER_INDEFINITE = -1
};

/*
 * Puts a header before the octets of `out` from `start`, which claims `length` of them. `width` is
 * the number of octets after the first in a long-form length, or one of the two above.
 */
void ber_enclose_as(GString *out, size_t start, uint8_t identifier, uint64_t length, int width);

static inline void ber_enclose(GString *out, size_t start, uint8_t identifier)
{
    ber_enclose_as(out, start, identifier, out->len - start, BER_SHORTEST);
}

/*
 * Finds where one value ends, in data that comes in pieces. All zero, it is at the start.
 *
 * With indefinite lengths, pyasn1 gives an explicitly tagged INTEGER a definite length and
 * end-of-contents octets as well. So those end nothing right after a SEQUENCE's first such member.
 */
typedef struct ber_scan {
    uint64_t size; /* of the value so far, with the content that its headers promise */
    uint64_t skip; /* content still to come */
    uint32_t open; /* indefinite lengths not yet ended */
    bool started;
    bool at_first_member;
    bool after_first_tag;
    bool failed;
    uint8_t held;       /* octets of an unfinished header */
    uint8_t header[21]; /* enough unless a length has many leading zeros, which are dropped */
} ber_scan;

void ber_scan_feed(ber_scan *scan, elem_octets piece);

static inline bool ber_scan_done(const ber_scan *scan)
{
    return scan->started && !scan->failed && scan->open == 0 && scan->skip == 0;
}

#endif
