#include "codec/lzw.h"

enum {
    HEADER_SIZE = 3,
    WIDTH_MASK = 0x1f,
    MAY_CLEAR = 0x80, /* "block mode" */
    LEAST_WIDTH = 9,
    MOST_WIDTH = 16,
    CODES = 1 << MOST_WIDTH,
    CLEAR = 256,
    GROUP = 8 /* codes; a change of width leaves the rest of a group unused */
};

#define MAGIC "\x1f\x9d"

bool lzw_detect(elem_octets data)
{
    return octets_begin(data, MAGIC);
}

/* Where the next code stands, in bits, with the lowest bit first. */
typedef struct code_place {
    uint64_t bit;
    uint64_t run_start; /* of the codes of this width */
    unsigned width;
} code_place;

static void change_width(code_place *at, unsigned width)
{
    uint64_t group = (uint64_t)GROUP * at->width;

    at->bit = at->run_start += (at->bit - at->run_start + group - 1) / group * group;
    at->width = width;
}

static bool read_code(elem_octets codes, code_place *at, uint32_t *code)
{
    size_t first = (size_t)(at->bit / 8);
    uint32_t bits = 0;

    if (at->bit + at->width > (uint64_t)codes.size * 8)
        return false;
    for (size_t i = MIN(codes.size - first, 3); i > 0; i--)
        bits = bits << 8 | codes.data[first + i - 1];
    *code = bits >> at->bit % 8 & ((UINT32_C(1) << at->width) - 1);
    at->bit += at->width;
    return true;
}

/* Each code's string has been written before, so the table only says where. */
static void append_earlier(GString *out, span earlier)
{
    size_t start = out->len;

    g_string_set_size(out, start + earlier.length);
    /* The last octet may be the first of those being written. */
    memcpy(out->str + start, out->str + earlier.offset, earlier.length - 1);
    out->str[out->len - 1] = out->str[span_end(earlier) - 1];
}

static inflate_status expand_codes(GString *out, elem_octets codes, uint8_t flags, size_t limit,
                                   code_place *at)
{
    uint32_t first_free = (flags & MAY_CLEAR) != 0 ? CLEAR + 1 : CLEAR;
    uint32_t next = first_free;
    unsigned most = flags & WIDTH_MASK;
    span *strings = g_new(span, (size_t)1 << most);
    span previous = NOWHERE;
    inflate_status status = INFLATE_OK;

    for (uint32_t code; status == INFLATE_OK && read_code(codes, at, &code);) {
        size_t start = out->len;

        if (code == CLEAR && first_free > CLEAR) {
            change_width(at, LEAST_WIDTH);
            next = first_free;
            previous = NOWHERE;
            continue;
        }
        if (previous.length > 0 && next >> most == 0)
            strings[next++] = (span){previous.offset, previous.length + 1};
        if (code >= next)
            status = INFLATE_CORRUPT;
        else if (start + (code < CLEAR ? 1 : strings[code].length) > limit)
            status = INFLATE_TOO_LARGE;
        else if (code < CLEAR)
            g_string_append_c(out, (char)code);
        else
            append_earlier(out, strings[code]);
        previous = span_between(start, out->len);
        /* compress widens its codes once, even if it was told to keep to 9 bits. */
        if (next >> at->width != 0 && at->width < MAX(most, LEAST_WIDTH + 1))
            change_width(at, at->width + 1);
    }
    g_free(strings);
    return status;
}

inflated lzw_expand(elem_octets stream, size_t limit)
{
    unsigned most = stream.size >= HEADER_SIZE ? stream.data[HEADER_SIZE - 1] & WIDTH_MASK : 0;
    code_place at = {.width = LEAST_WIDTH};

    if (most < LEAST_WIDTH || most > MOST_WIDTH)
        return (inflated){.status = INFLATE_CORRUPT, .fault = "its codes are not of 9 to 16 bits"};

    GString *out = g_string_new(NULL);
    inflated result = {
        .status = expand_codes(out, octets_from(stream, HEADER_SIZE), stream.data[HEADER_SIZE - 1],
                               limit, &at),
        .fault = "a code is used before it is defined",
    };

    result.consumed = MIN(stream.size, HEADER_SIZE + (size_t)((at.bit + 7) / 8));
    result.size = result.status == INFLATE_TOO_LARGE ? 0 : out->len;
    result.data = (uint8_t *)g_string_free(out, result.status == INFLATE_TOO_LARGE);
    return result;
}

static void write_code(GString *out, size_t start, code_place *at, uint32_t code)
{
    size_t first = start + (size_t)(at->bit / 8);

    code <<= at->bit % 8;
    at->bit += at->width;
    while (out->len < start + (at->bit + 7) / 8)
        g_string_append_c(out, '\0');
    for (size_t i = first; i < out->len; i++, code >>= 8)
        out->str[i] = (char)((uint8_t)out->str[i] | (code & UINT8_MAX));
}

void lzw_compress(GString *out, elem_octets data)
{
    size_t start =
        g_string_append_c(g_string_append(out, MAGIC), (char)(MAY_CLEAR | MOST_WIDTH))->len;
    GHashTable *longer = g_hash_table_new(NULL, NULL); /* by a code and the octet after it */
    code_place at = {.width = LEAST_WIDTH};
    uint32_t next = CLEAR + 1;

    for (size_t i = 0; i < data.size;) {
        uint32_t code = data.data[i++];
        gpointer key = NULL;

        for (gpointer found; i < data.size; i++, code = GPOINTER_TO_UINT(found)) {
            key = GUINT_TO_POINTER(code << 8 | data.data[i]);
            if ((found = g_hash_table_lookup(longer, key)) == NULL)
                break;
        }
        write_code(out, start, &at, code);
        if (next == CODES) {
            write_code(out, start, &at, CLEAR);
            change_width(&at, LEAST_WIDTH);
            g_hash_table_remove_all(longer);
            next = CLEAR + 1;
            continue;
        }
        if (next >> at.width != 0)
            change_width(&at, at.width + 1);
        g_hash_table_insert(longer, key, GUINT_TO_POINTER(next++));
    }
    g_hash_table_destroy(longer);
}
