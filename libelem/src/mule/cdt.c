#include "mule/cdt.h"

#include "codec/ber.h"

const uint8_t zlib_oid[] = {0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 0x01, 0x09, 0x10, 0x03, 0x08};

typedef struct reader {
    cdt *self;
    size_t position;
    uint64_t max_depth;
    elem_octets stream; /* the compressed octets, in the data or in `joined` */
    GString *joined;
} reader;

static bool fail(reader *r, ber_status status, size_t offset, const char *expected)
{
    r->self->fault = expected;
    r->self->short_data = status == BER_SHORT;
    r->position = MIN(offset, r->self->data.size);
    return false;
}

/* Reads a header whose identifier is `identifier`, or the one after it if `either`. */
static bool expect(reader *r, const ber_header *parent, uint8_t identifier, bool either,
                   ber_header *value, const char *expected)
{
    size_t offset = r->position;
    ber_status status = ber_next(r->self->data, parent, &r->position, value);

    if (status == BER_OK &&
        (value->identifier == identifier || (either && value->identifier == identifier + 1)) &&
        (identifier != BER_SEQUENCE || value->constructed))
        return true;
    return fail(r, status, offset, expected);
}

static bool expect_end(reader *r, const ber_header *parent, const char *expected)
{
    size_t offset = r->position;
    ber_header extra;
    ber_status status = ber_next(r->self->data, parent, &r->position, &extra);

    return status == BER_END || fail(r, status, offset, expected);
}

static bool read_choice(reader *r, const ber_header *parent, cdt_choice *choice,
                        const char *expected)
{
    ber_header tag;

    if (!expect(r, parent, BER_CONTEXT, true, &tag, expected))
        return false;

    ber_header value = tag;

    choice->is_oid = tag.identifier != BER_CONTEXT;
    choice->is_explicit = tag.constructed;
    if (tag.constructed &&
        !expect(r, &tag, choice->is_oid ? BER_OID : BER_INTEGER, false, &value, expected))
        return false;
    if (value.bound > r->self->data.size && !value.constructed)
        return fail(r, BER_SHORT, value.offset, expected);

    span at = {value.content, (size_t)value.length};

    if (value.constructed || at.length == 0 ||
        !(choice->is_oid ||
          (ber_integer(octets_at(r->self->data, at), &choice->number) && choice->number >= 0)))
        return fail(r, BER_MALFORMED, value.offset, expected);
    choice->at = at;
    r->position = span_end(at);
    if (tag.constructed && !expect_end(r, &tag, "the end of the explicit tag"))
        return false;
    if (tag.constructed && !tag.indefinite && parent->indefinite &&
        octets_equal(octets_at(r->self->data, (span){r->position, 2}), octets_of("\0", 2))) {
        choice->stray_end = (span){r->position, 2};
        r->position += 2;
    }
    return true;
}

static bool take_piece(reader *r, const ber_header *piece)
{
    cdt *self = r->self;
    elem_octets data =
        octets_at(self->data, (span){piece->content, (size_t)MIN(piece->length, SIZE_MAX)});

    if (r->stream.size == 0) {
        self->content.offset = piece->content;
        r->stream = data;
    } else {
        if (r->joined == NULL)
            r->joined = buffer_of(r->stream);
        append_octets(r->joined, data);
        r->stream = octets_of_buffer(r->joined);
    }
    r->position = piece->content + data.size;
    self->content.length = r->position - self->content.offset;
    return data.size == piece->length ||
           fail(r, BER_SHORT, r->position, "the rest of the compressed content");
}

/* Reads the pieces of a constructed string, which may be constructed in their turn. */
static bool read_pieces(reader *r, const ber_header *outer)
{
    GArray *open = g_array_new(FALSE, FALSE, sizeof *outer);
    bool sound = true;

    g_array_append_vals(open, outer, 1);
    while (sound && open->len > 0) {
        size_t offset = r->position;
        ber_header piece;
        ber_status status = ber_next(r->self->data, &g_array_index(open, ber_header, open->len - 1),
                                     &r->position, &piece);

        if (status == BER_END) {
            g_array_set_size(open, open->len - 1);
        } else if (status != BER_OK || piece.identifier != BER_OCTET_STRING) {
            sound = fail(r, status, offset, "an OCTET STRING of compressed content");
        } else if (!piece.constructed) {
            sound = take_piece(r, &piece);
        } else if (open->len < r->max_depth) {
            g_array_append_val(open, piece);
        } else {
            r->self->too_deep = true;
            sound = fail(r, status, offset, "less nesting");
        }
    }
    g_array_unref(open);
    return sound;
}

static bool read_wrapper(reader *r)
{
    cdt *self = r->self;
    ber_header outer;
    ber_header info;
    ber_header content;

    return expect(r, NULL, BER_SEQUENCE, false, &outer, "the SEQUENCE of CompressedData") &&
           read_choice(r, &outer, &self->algorithm, "the compression algorithm") &&
           expect(r, &outer, BER_SEQUENCE, false, &info, "the SEQUENCE of CompressedContentInfo") &&
           read_choice(r, &info, &self->content_type, "the content type") &&
           expect(r, &info, BER_CONTEXT, false, &content, "[0], the compressed content") &&
           (content.constructed ? read_pieces(r, &content) : take_piece(r, &content)) &&
           expect_end(r, &info, "the end of CompressedContentInfo") &&
           expect_end(r, &outer, "the end of CompressedData");
}

bool cdt_uses_zlib(const cdt *self)
{
    if (self->algorithm.is_oid)
        return octets_equal(octets_at(self->data, self->algorithm.at),
                            octets_of(zlib_oid, sizeof zlib_oid));
    return self->algorithm.number == ALGORITHM_ZLIB;
}

static void open_within(cdt *self, const elem_decoder *decoder, elem_octets data, uint64_t limit,
                        payload_supplier supplier)
{
    reader r = {.self = self,
                .max_depth = decoder->limits[ELEM_OPTION_MAX_DEPTH],
                .stream = {data.data, 0}};

    *self = (cdt){.data = data};

    bool sound = read_wrapper(&r);

    self->end = r.position;
    self->compressed = r.stream.size;
    self->opened = (sound || r.stream.size > 0) && cdt_uses_zlib(self);
    if (self->opened &&
        (supplier.take == NULL || !supplier.take(supplier.context, data, &self->payload)))
        self->payload = (decoder->strict_deflate ? inflate_zlib_strictly : inflate_zlib)(
            r.stream, (size_t)MIN(limit, decoder->limits[ELEM_OPTION_MAX_SIZE]));
    buffer_free(r.joined);
}

void cdt_open(cdt *self, const elem_decoder *decoder, elem_octets data)
{
    open_within(self, decoder, data, UINT64_MAX, decoder->supplier);
}

void cdt_open_bare(cdt *self, elem_octets data, int64_t content_type)
{
    *self =
        (cdt){.data = data, .content_type.number = content_type, .opened = true, .is_bare = true};
    self->payload = (inflated){
        .data = g_memdup2(data.data, data.size), .size = data.size, .status = INFLATE_OK};
}

inflated cdt_inflate(const elem_decoder *decoder, elem_octets data, size_t limit)
{
    cdt opened;

    open_within(&opened, decoder, data, limit, (payload_supplier){0});
    return opened.payload;
}

void cdt_clear(cdt *self)
{
    g_free(self->payload.data);
    *self = (cdt){0};
}

bool cdt_holds(const cdt *self, int64_t content_type)
{
    const cdt_choice *type = &self->content_type;

    return (type->at.length > 0 || self->is_bare) && !type->is_oid && type->number == content_type;
}

bool cdt_detect(elem_octets data)
{
    cdt scratch = {.data = data};
    reader r = {.self = &scratch};
    ber_header header;

    return expect(&r, NULL, BER_SEQUENCE, false, &header, "") &&
           read_choice(&r, &header, &scratch.algorithm, "");
}

bool cdt_resembles(elem_octets data)
{
    enum {
        LONGEST_HEADER = 10
    };
    static const elem_octets algorithms[] = {{(const uint8_t *)"\1\0\x30", 3},
                                             {(const uint8_t *)"\3\2\1\0\x30", 5}};
    ber_header outer;
    ber_status status = ber_read_header(data, 0, &outer);
    bool is_sequence = data.size > 0 && data.data[0] == (BER_SEQUENCE | BER_CONSTRUCTED);
    bool is_cut = status == BER_SHORT || (status == BER_OK && outer.content == data.size);

    if (is_cut)
        return is_sequence && data.size <= LONGEST_HEADER;
    if (status == BER_OK && is_sequence &&
        (data.data[outer.content] & ~(BER_CONSTRUCTED | 1)) == BER_CONTEXT)
        return true;
    /* Something in the first tags or the length is wrong. Then zlib's number must be in its place.
     */
    for (size_t at = 3; at <= 7; at++) {
        for (size_t i = 0; i < G_N_ELEMENTS(algorithms); i++) {
            if (octets_equal(octets_at(data, (span){at, algorithms[i].size}), algorithms[i]) &&
                (is_sequence || (data.data[at - 1] & ~BER_CONSTRUCTED) == BER_CONTEXT))
                return true;
        }
    }
    return false;
}
