/*
 * RFC 759 data elements (sections 3.7 and 7.8): a cursor that reads them and a writer.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_ELEMENT_H
#define ELEM_ELEMENT_H

#include <elem/decode.h>

ELEM_BEGIN_DECLS

typedef enum elem_code {
    ELEM_NOP,
    ELEM_PAD,
    ELEM_BOOLEAN,
    ELEM_INDEX,
    ELEM_INTEGER,
    ELEM_EPI,
    ELEM_BITSTR,
    ELEM_NAME,
    ELEM_TEXT,
    ELEM_LIST,
    ELEM_PROPLIST,
    ELEM_ENDLIST,
    ELEM_S_TAG,
    ELEM_S_REF,
    ELEM_ENCRYPT
} elem_code;

/* The high bits of a list's code. */
enum {
    ELEM_HOLDS_REF = 0x80,
    ELEM_HOLDS_TAG = 0x40
};

typedef struct elem_element {
    size_t offset;
    size_t size;      /* on the wire; of a list, the header alone */
    elem_octets data; /* what follows the count, unless this is a list */
    int64_t value;    /* of BOOLEAN, INDEX, INTEGER, S-TAG and S-REF; a list's item or pair count */
    uint32_t count;   /* the octet count, or BITSTR's bit count */
    uint32_t depth;   /* lists around it; an ENDLIST stands at the depth of its list */
    uint8_t code;     /* an elem_code, unless the status is ELEM_UNKNOWN_CODE */
    uint8_t high_bits;
} elem_element;

/* A list that the cursor is in. */
typedef struct elem_level {
    size_t offset;
    size_t end;       /* where the octet count puts the ENDLIST, or SIZE_MAX if it is open-ended */
    size_t fence;     /* no open list is counted to end between the position and this */
    uint32_t claimed; /* the item or pair count */
    uint32_t members; /* data elements and references so far */
    uint32_t fillers; /* NOP, PAD and S-TAG so far */
    uint8_t code;
    bool damaged; /* part of it was passed over, so the numbers above prove nothing */
} elem_level;

/* The caller owns a cursor, and may read its members. */
typedef struct elem_cursor {
    const uint8_t *data;
    size_t size;
    size_t position;
    elem_level *levels; /* after an element of depth d that ends a list, levels[d] describes it */
    uint32_t depth;
    uint32_t max_depth;
    bool complete; /* no more data will follow */
    /* Recovery from a fault. */
    uint32_t unwind;
    size_t skip_from;
    size_t skip_depth;
} elem_cursor;

/*
 * Every list that opens also closes, with ELEM_OK, ELEM_NO_ENDLIST or ELEM_ABANDONED, and the
 * elements cover every octet once. After a fault, just call again.
 */
typedef enum elem_status {
    ELEM_OK,
    ELEM_END,           /* there are no more elements */
    ELEM_MORE,          /* call elem_cursor_extend, then try again */
    ELEM_NO_ENDLIST,    /* a list ends here without its ENDLIST; the element has size 0 */
    ELEM_ABANDONED,     /* likewise, because of the fault that was just returned */
    ELEM_STRAY_ENDLIST, /* an ENDLIST that closes nothing */
    /* With these, the element's size covers all that the cursor passed over. */
    ELEM_TRUNCATED,    /* the data ends inside the element; `data` is what there is */
    ELEM_OVERRUN,      /* the element runs past the end of its list; likewise */
    ELEM_UNKNOWN_CODE, /* so its size is unknown too */
    ELEM_TOO_DEEP      /* a list for which there is no level */
} elem_status;

/* Readies a cursor at the start of complete data. `levels` has room for `max_depth` lists. */
ELEM_API void elem_cursor_init(elem_cursor *cursor, elem_octets data, elem_level *levels,
                               uint32_t max_depth);

/*
 * Gives the cursor data that begins with what it had, at any address, and says whether that is all.
 * The elements do not depend on how the data was divided.
 */
ELEM_API void elem_cursor_extend(elem_cursor *cursor, elem_octets data, bool complete);

/* Reads the next element. It is set unless the status is ELEM_END or ELEM_MORE. */
ELEM_API elem_status elem_cursor_next(elem_cursor *cursor, elem_element *element);

typedef enum elem_flaw {
    ELEM_FLAW_NONE,
    ELEM_FLAW_HIGH_BITS,    /* set on something that is not a list */
    ELEM_FLAW_BOOLEAN,      /* neither 0 nor 1 */
    ELEM_FLAW_EIGHT_BIT,    /* in NAME or TEXT */
    ELEM_FLAW_PADDING,      /* a BITSTR's padding is not zero */
    ELEM_FLAW_EMPTY_EPI,    /* it has no octets */
    ELEM_FLAW_SHORT_ENCRYPT /* it has no room for algorithm and key */
} elem_flaw;

/* The first flaw in the value of an element that was read with ELEM_OK, and the octet's offset. */
ELEM_API elem_flaw elem_element_check(const elem_element *element, size_t *offset);

/*
 * The writer works out counts and sharing bits. A call that returns false has written nothing.
 * It does not stop the caller from writing what the specification forbids.
 */
typedef struct elem_writer elem_writer;

ELEM_API elem_writer *elem_writer_new(void);

/* NULL is allowed. */
ELEM_API void elem_writer_free(elem_writer *writer);

/* What has been written, until the next call. The header of a list is set when it is closed. */
ELEM_API elem_octets elem_writer_octets(const elem_writer *writer);

/* NOP, BOOLEAN, INDEX, INTEGER, S-TAG or S-REF. False for another code, or a value too large. */
ELEM_API bool elem_write_number(elem_writer *writer, elem_code code, int64_t value);

/*
 * PAD, EPI, NAME, TEXT or ENCRYPT, whose data begins with its algorithm and key. False for another
 * code, or more data than the count can express.
 */
ELEM_API bool elem_write_octets(elem_writer *writer, elem_code code, elem_octets data);

/* A BITSTR from `bits` bits, rounded up to octets. False above 2^24 - 1 bits. */
ELEM_API bool elem_write_bits(elem_writer *writer, const uint8_t *data, size_t bits);

/* Opens a LIST or PROPLIST; false for another code. One too large to count goes open-ended too. */
ELEM_API bool elem_write_open(elem_writer *writer, elem_code code, bool open_ended);

/* Closes the innermost list. False if none is open, or if `writer` is NULL. */
ELEM_API bool elem_write_close(elem_writer *writer);

ELEM_END_DECLS

#endif
