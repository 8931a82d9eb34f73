/* What each element code is called and how its header is laid out (RFC 759 section 7.8). */
#ifndef ELEMENT_CODES_H
#define ELEMENT_CODES_H

#include "base/octets.h"

#include <elem/element.h>

enum {
    CODE_COUNT = ELEM_ENCRYPT + 1,
    CODE_MASK = 0x3f,
    LIST_COUNT_END = 4, /* a list's octet count covers what follows this offset */
    LONGEST_HEADER = 6,
    ENCRYPT_PREFIX = 3, /* algorithm and key */
    SHARE_SIZE = 3,     /* of S-TAG and S-REF */
    MAX_COUNT = 0xffffff
};

#define OPEN_ENDED SIZE_MAX

typedef struct code_layout {
    uint8_t count_width;
    uint8_t value_width; /* for a list, of the item or pair count */
} code_layout;

static const code_layout code_layouts[CODE_COUNT] = {
    [ELEM_NOP] = {0, 0},    [ELEM_PAD] = {3, 0},      [ELEM_BOOLEAN] = {0, 1},
    [ELEM_INDEX] = {0, 2},  [ELEM_INTEGER] = {0, 4},  [ELEM_EPI] = {3, 0},
    [ELEM_BITSTR] = {3, 0}, [ELEM_NAME] = {1, 0},     [ELEM_TEXT] = {3, 0},
    [ELEM_LIST] = {3, 2},   [ELEM_PROPLIST] = {3, 1}, [ELEM_ENDLIST] = {0, 0},
    [ELEM_S_TAG] = {0, 2},  [ELEM_S_REF] = {0, 2},    [ELEM_ENCRYPT] = {3, 0},
};

extern const elem_value_name code_names[];

static inline const char *code_name(unsigned code)
{
    return code < CODE_COUNT ? code_names[code].name : "unknown element";
}

static inline size_t code_header_size(unsigned code)
{
    return 1U + code_layouts[code].count_width + code_layouts[code].value_width;
}

static inline bool code_is_list(unsigned code)
{
    return code == ELEM_LIST || code == ELEM_PROPLIST;
}

static inline bool code_is_padding(unsigned code)
{
    return code == ELEM_NOP || code == ELEM_PAD;
}

/* Whether it may stand anywhere, and is no member of its list. */
static inline bool code_is_filler(unsigned code)
{
    return code_is_padding(code) || code == ELEM_S_TAG;
}

/* The high bit that an element calls for in the lists around it. */
static inline uint8_t code_sharing_bit(unsigned code)
{
    return code == ELEM_S_TAG ? ELEM_HOLDS_TAG : (code == ELEM_S_REF) * ELEM_HOLDS_REF;
}

static inline bool fits_width(uint64_t value, size_t width)
{
    return value >> 8 * width == 0;
}

/* Whether a list's header has room for these counts. */
static inline bool list_is_countable(unsigned code, size_t count, size_t items)
{
    return count <= MAX_COUNT && fits_width(items, code_layouts[code].value_width);
}

/* A list takes at least 5 octets, so a few octets cannot use all the levels that a limit allows. */
static inline uint32_t levels_for(size_t size, uint64_t max_depth)
{
    return (uint32_t)MIN(max_depth, size / 5 + 1);
}

/* How many members an item or pair count stands for. */
static inline uint32_t level_claimed_members(const elem_level *level)
{
    return level->code == ELEM_PROPLIST ? 2 * level->claimed : level->claimed;
}

/* Where an element ends by its own count: for a list, after the ENDLIST. */
static inline size_t element_counted_end(const elem_element *element)
{
    return element->offset +
           (code_is_list(element->code) ? LIST_COUNT_END + element->count + 1U : element->size);
}

/* Whether an element with this status ends a list. */
static inline bool closes_list(elem_status status, const elem_element *element)
{
    return status == ELEM_NO_ENDLIST || status == ELEM_ABANDONED ||
           (status == ELEM_OK && element->code == ELEM_ENDLIST);
}

static inline bool opens_list(elem_status status, const elem_element *element)
{
    return status == ELEM_OK && code_is_list(element->code);
}

/* Whether it is a member of its list, sound or not. */
static inline bool is_member(elem_status status, const elem_element *element)
{
    return status == ELEM_OK ? element->code != ELEM_ENDLIST && !code_is_filler(element->code)
                             : status >= ELEM_TRUNCATED;
}

static inline void element_begin(elem_element *element, size_t offset, uint8_t octet)
{
    *element = (elem_element){.offset = offset,
                              .size = 1,
                              .code = octet & CODE_MASK,
                              .high_bits = octet & (uint8_t)~CODE_MASK};
}

/* With `code` a constant, the compiler makes a reader for just that code. */
__attribute__((always_inline)) static inline elem_status
element_read_as(elem_code code, const uint8_t *p, size_t room, elem_element *element)
{
    code_layout layout = code_layouts[code];

    element->size = code_header_size(code);
    if (element->size > room)
        return ELEM_TRUNCATED;
    element->count = (uint32_t)get_number(p + 1, layout.count_width);
    element->value = (int64_t)get_number(p + 1 + layout.count_width, layout.value_width);
    if (code == ELEM_INTEGER)
        element->value -= (element->value & INT64_C(0x80000000)) << 1;
    if (!code_is_list(code)) {
        size_t length = code == ELEM_BITSTR ? (element->count + 7) / 8 : element->count;

        element->data = octets_of(p + element->size, MIN(length, room - element->size));
        element->size += length;
    }
    return element->size <= room ? ELEM_OK : ELEM_TRUNCATED;
}

/*
 * Reads the element at `offset`, which is inside `data`, without regard to the lists around it.
 * Gives ELEM_OK, ELEM_UNKNOWN_CODE, or ELEM_TRUNCATED with the size that the element needs.
 */
__attribute__((always_inline)) static inline elem_status
element_read(elem_octets data, size_t offset, elem_element *element)
{
    const uint8_t *p = data.data + offset;
    size_t room = data.size - offset;
    uint8_t code = p[0] & CODE_MASK;

    element_begin(element, offset, p[0]);
    if (code == ELEM_NAME)
        return element_read_as(ELEM_NAME, p, room, element);
    if (code == ELEM_PROPLIST)
        return element_read_as(ELEM_PROPLIST, p, room, element);
    return code < CODE_COUNT ? element_read_as(code, p, room, element) : ELEM_UNKNOWN_CODE;
}

#endif
