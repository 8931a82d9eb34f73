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
#define BAD_WIDTH "its codes are not of 9 to 16 bits"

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

/* Each string is an earlier one and one more octet. */
struct lzw_expander {
    code_place at;
    uint64_t octets_read; /* with the header */
    uint32_t window;      /* the latest of them, the newest highest */
    unsigned most;
    uint32_t first_free;
    uint32_t next;
    int32_t previous; /* -1 before the first code, and after a CLEAR */
    uint8_t previous_first;
    const char *fault;
    size_t unwritten; /* octets of `reversed` */
    uint16_t prefixes[CODES];
    uint8_t suffixes[CODES];
    uint8_t reversed[CODES];
};

lzw_expander *lzw_expander_new(void)
{
    lzw_expander *self = g_new0(lzw_expander, 1);

    self->at.width = LEAST_WIDTH;
    self->previous = -1;
    return self;
}

static void take_flags(lzw_expander *self, uint8_t flags)
{
    self->most = flags & WIDTH_MASK;
    self->next = self->first_free = (flags & MAY_CLEAR) != 0 ? CLEAR + 1 : CLEAR;
    if (self->most < LEAST_WIDTH || self->most > MOST_WIDTH)
        self->fault = BAD_WIDTH;
}

static bool read_code(lzw_expander *self, elem_octets *packed, uint32_t *code)
{
    uint64_t end = (uint64_t)HEADER_SIZE * 8 + self->at.bit + self->at.width;

    for (; self->octets_read * 8 < end; *packed = octets_from(*packed, 1)) {
        if (packed->size == 0 || self->fault != NULL)
            return false;
        self->window = self->window >> 8 | (uint32_t)packed->data[0] << 24;
        if (++self->octets_read == HEADER_SIZE)
            take_flags(self, packed->data[0]);
    }
    *code = self->window << (self->octets_read * 8 - end) >> (32 - self->at.width);
    self->at.bit += self->at.width;
    return true;
}

static void take_code(lzw_expander *self, uint32_t code)
{
    bool defines = self->previous >= 0 && self->next >> self->most == 0;

    if (code == CLEAR && self->first_free > CLEAR) {
        change_width(&self->at, LEAST_WIDTH);
        self->next = self->first_free;
        self->previous = -1;
        return;
    }
    if (code >= self->next + defines) {
        self->fault = "a code is used before it is defined";
        return;
    }
    /* The code may be the one that is being defined, which then ends as it begins. */
    if (defines) {
        self->prefixes[self->next] = (uint16_t)self->previous;
        self->suffixes[self->next] = self->previous_first;
    }
    self->previous = (int32_t)code;
    for (; code >= CLEAR; code = self->prefixes[code])
        self->reversed[self->unwritten++] = self->suffixes[code];
    self->reversed[self->unwritten++] = self->previous_first = (uint8_t)code;
    if (defines)
        self->suffixes[self->next++] = (uint8_t)code;
    /* compress widens its codes once, even if it was told to keep to 9 bits. */
    if (self->next >> self->at.width != 0 && self->at.width < MAX(self->most, LEAST_WIDTH + 1))
        change_width(&self->at, self->at.width + 1);
}

size_t lzw_expander_step(lzw_expander *self, elem_octets *packed, uint8_t *to, size_t room)
{
    size_t size = 0;

    for (uint32_t code; size < room;) {
        if (self->unwritten > 0)
            to[size++] = self->reversed[--self->unwritten];
        else if (self->fault == NULL && read_code(self, packed, &code))
            take_code(self, code);
        else
            break;
    }
    return size;
}

const char *lzw_expander_fault(const lzw_expander *self)
{
    return self->fault;
}

inflated lzw_expand(elem_octets stream, size_t limit)
{
    lzw_expander *expander = lzw_expander_new();
    GString *out = g_string_new(NULL);
    elem_octets rest = stream;
    uint8_t piece[4096];

    for (size_t size;
         out->len <= limit && (size = lzw_expander_step(expander, &rest, piece, sizeof piece)) > 0;)
        append_octets(out, octets_of(piece, size));

    inflated result = {.consumed = stream.size - rest.size,
                       .fault = stream.size < HEADER_SIZE ? BAD_WIDTH : expander->fault};

    if (out->len > limit)
        result.status = INFLATE_TOO_LARGE;
    else if (result.fault != NULL)
        result.status = INFLATE_CORRUPT;
    result.size = result.status == INFLATE_TOO_LARGE ? 0 : out->len;
    result.data = (uint8_t *)g_string_free(out, result.status == INFLATE_TOO_LARGE);
    g_free(expander);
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
