/* Mutators of CompressedData: its BER, and its zlib stream. */
#include "codec/ber.h"
#include "impfuzz/mutate/mutator.h"
#include "mule/fields.h"
#include "mule/wrap.h"

enum {
    SEQUENCE = BER_SEQUENCE | BER_CONSTRUCTED,
    TAGGED = BER_CONTEXT | BER_CONSTRUCTED,
    HEADERS = 8 /* about as many as CompressedData has */
};

typedef struct rewriting {
    rng *dice;
    GString *out;
    bool varied;    /* it uses any of the forms that BER allows */
    size_t spoiled; /* the number of the header to get wrong, from 1; or 0 */
} rewriting;

static void enclose(rewriting *r, size_t start, uint8_t identifier)
{
    static const int widths[] = {BER_SHORTEST,   BER_SHORTEST,  4, 5, 9, 126,
                                 BER_INDEFINITE, BER_INDEFINITE};
    uint64_t length = r->out->len - start;
    int width = r->varied ? RNG_PICK(r->dice, widths) : BER_SHORTEST;

    if (width == BER_INDEFINITE && (identifier & BER_CONSTRUCTED) == 0)
        width = BER_SHORTEST;
    if (r->spoiled > 0 && --r->spoiled == 0) {
        const uint64_t lengths[] = {0, length - 1, length + 1, INT32_MAX, UINT32_MAX, UINT64_MAX};
        const uint8_t identifiers[] = {identifier ^ BER_CONSTRUCTED, (uint8_t)(identifier + 1), 0,
                                       identifier | 0x1f};

        if (rng_one_in(r->dice, 4))
            append_number(r->out, 0x0500, 2);
        else if (rng_one_in(r->dice, 2))
            length = RNG_PICK(r->dice, lengths);
        else
            identifier = RNG_PICK(r->dice, identifiers);
    }
    ber_enclose_as(r->out, start, identifier, length, width);
}

static void write_choice(rewriting *r, uint8_t value)
{
    size_t start = r->out->len;
    bool as_oid = r->varied && rng_one_in(r->dice, value == ALGORITHM_ZLIB ? 4 : 16);

    if (as_oid)
        append_octets(
            r->out,
            octets_of(zlib_oid, sizeof zlib_oid -
                                    (r->spoiled > 0 ? rng_below(r->dice, sizeof zlib_oid) : 0)));
    else
        append_number(r->out, value, 1);
    if (r->varied && rng_one_in(r->dice, 2)) {
        enclose(r, start, BER_CONTEXT | as_oid);
        return;
    }
    enclose(r, start, as_oid ? BER_OID : BER_INTEGER);
    enclose(r, start, TAGGED | as_oid);
}

static void write_string(rewriting *r, elem_octets stream)
{
    static const size_t depths[] = {0, 0, 1, 1, 1, 2, 5, 140};
    size_t depth = r->varied ? RNG_PICK(r->dice, depths) : 0;
    size_t start = r->out->len;

    do {
        size_t piece = r->out->len;
        size_t size = depth > 0 ? rng_below(r->dice, stream.size + 2) : stream.size;

        append_octets(r->out, octets_at(stream, (span){0, size}));
        enclose(r, piece, BER_OCTET_STRING);
        stream = octets_from(stream, size);
    } while (stream.size > 0);
    for (; depth > 0; depth--)
        enclose(r, start, BER_OCTET_STRING | BER_CONSTRUCTED);
    enclose(r, start, TAGGED);
}

/* Writes the message anew around a zlib stream, which it frees. */
static bool rewrite(change *c, GString *stream, bool varied, size_t spoiled)
{
    rewriting r = {c->dice, g_string_truncate(c->data, 0), varied, spoiled};

    write_choice(&r, ALGORITHM_ZLIB);

    size_t info = r.out->len;

    write_choice(&r, CONTENT_MULE);
    write_string(&r, octets_of_buffer(stream));
    enclose(&r, info, SEQUENCE);
    enclose(&r, 0, SEQUENCE);
    buffer_free(stream);
    return true;
}

/* The payload compressed anew, `times` over; or NULL. */
static GString *recompress(const change *c, uint64_t times)
{
    bool explicit_tags;
    GString *payload = unwrap_payload(octets_of_buffer(c->data), &explicit_tags);
    GString *stream = payload != NULL ? g_string_new(NULL) : NULL;

    if (payload != NULL) {
        deflate_zlib(stream, octets_of_buffer(payload), MAX(1, times / payload->len),
                     times > 1 ? 1 : (int)rng_below(c->dice, 10));
        buffer_free(payload);
    }
    return stream;
}

static bool vary_forms(change *c)
{
    GString *stream = recompress(c, 1);

    return stream != NULL && rewrite(c, stream, true, 0);
}

static bool spoil_header(change *c)
{
    GString *stream = recompress(c, 1);
    bool varied = rng_one_in(c->dice, 2);

    return stream != NULL && rewrite(c, stream, varied, 1 + rng_below(c->dice, HEADERS));
}

static bool change_choice(change *c)
{
    const node *target = change_pick(c, node_has_field,
                                     rng_one_in(c->dice, 3) ? &mule_cdt_algorithm : &mule_cdt_type);

    return target != NULL && change_number(c, target->at);
}

static bool change_end(change *c)
{
    size_t at = rng_below(c->dice, c->data->len);

    if (rng_one_in(c->dice, 2))
        return change_replace(c, (span){c->data->len, 0}, octets_of("\0\0junk", 1 + at % 6));
    return change_replace(c, span_between(at, c->data->len), NO_OCTETS);
}

static bool spoil_stream(change *c)
{
    GString *stream = recompress(c, 1);

    if (stream == NULL)
        return false;

    size_t at = rng_below(c->dice, stream->len);
    const size_t places[] = {at, at % 7, stream->len - 1 - at % 4};
    change inner = {.dice = c->dice, .data = stream};

    if (rng_one_in(c->dice, 3))
        change_end(&inner);
    else
        change_number(&inner, (span){RNG_PICK(c->dice, places), 1});
    return rewrite(c, stream, false, 0);
}

static bool inflate_more(change *c)
{
    static const uint64_t sizes[] = {1 << 10, 1 << 12, 1 << 14, 1 << 16, 1 << 17, 1 << 21};
    GString *stream = recompress(c, RNG_PICK(c->dice, sizes));

    return stream != NULL && rewrite(c, stream, false, 0);
}

const mutator wrapper_mutators[] = {
    {"ber-form", LAYER_CDT, true, vary_forms,
     "Uses other legal forms of tags, lengths and strings"},
    {"ber-choice", LAYER_CDT, true, change_choice, "Changes the algorithm or the content type"},
    {"ber-header", LAYER_CDT, false, spoil_header, "Leaves one tag or length wrong"},
    {"ber-end", LAYER_CDT, false, change_end, "Cuts the message short, or adds to it"},
    {"zlib-stream", LAYER_CDT, false, spoil_stream, "Damages the zlib stream inside sound BER"},
    {"zlib-large", LAYER_CDT, true, inflate_more, "Repeats the payload, up to 2 MiB"},
    {0},
};
