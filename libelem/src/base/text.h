/* Text from the wire: made safe to show, and read as numbers and keywords. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/octets.h"

#define BLANKS " \t\r\n"

static inline bool octet_in(uint8_t octet, const char *set)
{
    while (*set != '\0' && (uint8_t)*set != octet)
        set++;
    return *set != '\0';
}

typedef enum text_style {
    TEXT_VALUE,         /* valid UTF-8 without NUL: any other octet becomes \xNN */
    TEXT_DISPLAY,       /* and no character that could steer a terminal or reorder a line */
    TEXT_QUOTED,        /* and with \ and " escaped, so that it can be read back */
    TEXT_QUOTED_OCTETS, /* the same in ASCII, with each octet above 127 escaped */
    TEXT_JSON,          /* the inside of a JSON string */
    TEXT_JSON_OCTETS    /* the same, with each octet as the character of that number */
} text_style;

void text_escape(GString *out, elem_octets text, text_style style);

/* As text_escape, but stops after about `limit` octets of the text and adds "...". */
void text_abridge(GString *out, elem_octets text, text_style style, size_t limit);

/* A short piece of text in quotes, to pass to a "%s": text_quote(name).text. */
typedef struct quotation {
    char text[256];
} quotation;
quotation text_quote(elem_octets text);

void text_append_uint(GString *out, uint64_t value);
void text_append_int(GString *out, int64_t value);
void text_append_hex(GString *out, elem_octets data);
void text_append_ipv4(GString *out, uint32_t address);

/* "1 pair", "2 pairs". */
void text_append_count(GString *out, uint64_t count, const char *noun);

/* Whether no octet is above 127. Its reads overlap, so that a short text takes no loop. */
static inline bool text_is_ascii(elem_octets text)
{
    const uint8_t *p = text.data;
    size_t size = text.size;
    uint64_t words[4];
    uint32_t halves[4];

    if (size < 4)
        return size == 0 || (p[0] | p[size / 2] | p[size - 1]) < 0x80;
    if (size <= sizeof halves) {
        size_t inner = size / 8 * 4;

        memcpy(&halves[0], p, 4);
        memcpy(&halves[1], p + inner, 4);
        memcpy(&halves[2], p + size - 4 - inner, 4);
        memcpy(&halves[3], p + size - 4, 4);
        return ((halves[0] | halves[1] | halves[2] | halves[3]) & UINT32_C(0x80808080)) == 0;
    }
    memcpy(&words[0], p + size - 16, 16);
    for (size_t i = 0; i < size - 16; i += 16) {
        memcpy(&words[2], p + i, 16);
        words[0] |= words[2];
        words[1] |= words[3];
    }
    return ((words[0] | words[1]) & UINT64_C(0x8080808080808080)) == 0;
}

/* The offset of the first octet above 127, or the size. */
size_t text_find_eight_bit(elem_octets text);

/* Reads text that is 1 to 19 decimal digits and nothing else. */
bool text_to_uint(elem_octets text, uint64_t *value);

/* The same with blanks around it, and perhaps k, M or G for a power of 1024. False if out of range.
 */
bool text_to_size(elem_octets text, uint64_t least, uint64_t most, uint64_t *value);

/* The octet that two hexadecimal digits at `offset` spell, or -1. */
int text_hex_pair(elem_octets text, size_t offset);

/* The index of `text` among `keywords`, which NULL ends, in any letter case; or -1. */
int text_keyword(elem_octets text, const char *const *keywords);

/* Without the spaces, tabs and line ends around it. */
elem_octets text_trim(elem_octets text);

/* Without the byte-order mark of UTF-8. */
elem_octets text_without_bom(elem_octets text);

/* Appends text in UTF-8. If it is not that already, it is taken to be Latin-1. */
void text_append_utf8(GString *out, elem_octets text);

#endif
