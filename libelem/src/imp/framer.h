/*
 * Cuts a stream into bags. It resumes where it stopped, so it takes linear time however the stream
 * is divided, and it finds the same bags.
 */
#ifndef IMP_FRAMER_H
#define IMP_FRAMER_H

#include "element/regular.h"

typedef enum unit_kind {
    UNIT_BAG,       /* or a bare message, sound or not */
    UNIT_PADDING,   /* a run of NOP and PAD, as far as it has come */
    UNIT_TOO_LARGE, /* these have an offset and no data */
    UNIT_STRAY_ENDLIST,
    UNIT_NOT_A_BAG,
    UNIT_MID_STREAM
} unit_kind;

typedef struct imp_unit {
    unit_kind kind;
    size_t offset;    /* in the stream */
    elem_octets data; /* valid until the next call */
    bool in_piece;    /* the data lies in the latest piece */
    uint8_t octet;    /* the first */
    bool orphan;      /* a message whose bag began in lost octets */
    uint64_t skipped; /* to find it */
} imp_unit;

typedef enum framer_state {
    FRAMER_JOINING, /* at the first octets, which may be inside a bag */
    FRAMER_HUNTING,
    FRAMER_BETWEEN,
    FRAMER_IN_BAG
} framer_state;

typedef struct imp_framer {
    framer_state state;
    elem_octets window; /* what has not been consumed, in the piece or in `held` */
    elem_octets piece;
    size_t offset; /* of the window in the stream */
    GString *held;
    elem_cursor cursor;
    elem_level *levels;
    size_t level_room;
    regular_lists regular; /* of the bag that is being read, or has just been given */
    size_t next_regular;
    uint32_t max_depth;
    size_t max_size;
    bool orphans;
    uint64_t skipped;
} imp_framer;

/* It takes its limits from the decoder. */
void framer_init(imp_framer *framer, const elem_decoder *decoder, bool at_start);
void framer_clear(imp_framer *framer);

/* Adds the next piece. Then call framer_next until it is false, before the piece goes away. */
void framer_push(imp_framer *framer, elem_octets piece);

/* Gives the next unit. With `last`, it gives an unfinished one too. */
bool framer_next(imp_framer *framer, bool last, imp_unit *unit);

/* Drops what is unfinished, passes over `lost` more octets, and hunts for the next bag. */
void framer_lose(imp_framer *framer, size_t lost);

/* The memory that it holds. */
size_t framer_footprint(const imp_framer *framer);

#endif
