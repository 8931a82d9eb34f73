#include "lib/notation/containers.h"

#include "base/lines.h"
#include "codec/ber.h"
#include "lib/transmit/transmit.h"
#include "mule/cdt.h"
#include "mule/wrap.h"
#include "news/write.h"

static elem_octets octets_inside(const contents *inside)
{
    return octets_from(octets_of_buffer(inside->out), inside->start);
}

/* Takes the octets out, for g_string_free. */
static GString *take_inside(const contents *inside)
{
    GString *taken = g_string_new(NULL);

    append_octets(taken, octets_inside(inside));
    g_string_truncate(inside->out, inside->start);
    return taken;
}

static void force_number(const contents *inside, option_name name, size_t offset, size_t width)
{
    uint8_t *field = (uint8_t *)inside->out->str + offset;

    put_number(field,
               (uint64_t)option_value(inside->options, name, (int64_t)get_number(field, width)),
               width);
}

static const char *close_ber(const contents *inside)
{
    const option_set *options = inside->options;
    int64_t length = option_value(options, OPTION_LENGTH, (int64_t)octets_inside(inside).size);
    int width = (int)option_value(options, OPTION_WIDTH, BER_SHORTEST);

    if (length < 0 || (width > 0 && width < 8 && length >> 8 * width != 0))
        return "the length does not fit its octets";
    ber_enclose_as(inside->out, inside->start,
                   (uint8_t)option_value(options, OPTION_TAG, BER_SEQUENCE | BER_CONSTRUCTED),
                   (uint64_t)length,
                   option_given(options, OPTION_INDEFINITE) ? BER_INDEFINITE : width);
    return NULL;
}

static const char *close_zlib(const contents *inside)
{
    GString *plain = take_inside(inside);
    uint64_t times = (uint64_t)option_value(inside->options, OPTION_TIMES, 1);
    bool affordable = tokens_spend(inside->work, times * plain->len + (1 << 16));

    if (affordable) {
        deflate_zlib(inside->out, octets_of_buffer(plain), times,
                     (int)option_value(inside->options, OPTION_LEVEL, ZLIB_USUAL_LEVEL));
        force_number(inside, OPTION_CHECKSUM, inside->out->len - 4, 4);
    }
    buffer_free(plain);
    return NULL;
}

static const char *close_cdt(const contents *inside)
{
    cdt_enclose(inside->out, inside->start,
                (uint8_t)option_value(inside->options, OPTION_TYPE, CONTENT_MULE),
                !option_given(inside->options, OPTION_IMPLICIT));
    return NULL;
}

static const char *close_slice(const contents *inside)
{
    size_t size = octets_inside(inside).size;
    int64_t first = option_value(inside->options, OPTION_FIRST, 0);
    int64_t length = option_value(inside->options, OPTION_LENGTH, (int64_t)size - first);

    if (length < 0 || first + length > (int64_t)size)
        return "the slice reaches past what is inside it";
    g_string_erase(g_string_truncate(inside->out, inside->start + (size_t)(first + length)),
                   (gssize)inside->start, (gssize)first);
    return NULL;
}

static const char *close_rnews(const contents *inside)
{
    elem_octets text = octets_inside(inside);
    int64_t count = 0;
    char line[40];

    for (size_t offset = 0; offset < text.size;) {
        text_line next = text_line_at(text, offset);

        count += (int64_t)next.content.length + next.ended;
        offset = next.next;
    }
    g_snprintf(line, sizeof line, "#! rnews %" G_GINT64_FORMAT "\n",
               option_value(inside->options, OPTION_LENGTH, count));
    g_string_insert(inside->out, (gssize)inside->start, line);
    return NULL;
}

static const char *pack_batch(const contents *inside, batch_packing packing)
{
    GString *plain = take_inside(inside);

    if (tokens_spend(inside->work, plain->len + (1 << 16)))
        batch_append_compressed(inside->out, octets_of_buffer(plain), packing);
    buffer_free(plain);
    return NULL;
}

static const char *close_cunbatch(const contents *inside)
{
    return pack_batch(inside, PACKING_COMPRESS);
}

static const char *close_gunbatch(const contents *inside)
{
    return pack_batch(inside, PACKING_GZIP);
}

static const char *add_datagram(const contents *inside, size_t start)
{
    span at = span_between(start, inside->out->len);

    g_array_append_val(inside->datagrams, at);
    return at.length > MAX_UDP_DATA ? "a datagram holds at most 65507 octets" : NULL;
}

static const char *close_datagram(const contents *inside)
{
    return add_datagram(inside, inside->start);
}

static pmul_sending sending_of(const option_set *options)
{
    const pmul_sending *usual = &link_defaults.sending;

    return (pmul_sending){
        .source = (uint32_t)option_value(options, OPTION_SOURCE, usual->source),
        .message = (uint32_t)option_value(options, OPTION_ID, usual->message),
        .priority = (uint8_t)option_value(options, OPTION_PRIORITY, usual->priority),
        .checksum = option_given(options, OPTION_INTERNET) ? CHECKSUM_INTERNET : usual->checksum,
    };
}

static const char *close_pdu(const contents *inside)
{
    pmul_sending sending = sending_of(inside->options);

    if (octets_inside(inside).size <= MAX_UDP_DATA) {
        pdu_enclose(inside->out, inside->start, &sending,
                    (uint8_t)option_value(inside->options, OPTION_TYPE, PDU_DATA),
                    (uint16_t)option_value(inside->options, OPTION_NUMBER, 0));
        force_number(inside, OPTION_LENGTH, inside->start + AT_LENGTH, 2);
        pdu_seal(inside->out, inside->start, sending.checksum);
        force_number(inside, OPTION_CHECKSUM, inside->start + CHECKSUM_OFFSET, 2);
    }
    return add_datagram(inside, inside->start);
}

/* The Data PDUs of a message from `first` to `last`, which run backwards if `last` is the smaller.
 */
static const char *close_data_pdus(const contents *inside)
{
    pmul_sending sending = sending_of(inside->options);
    size_t size = (size_t)option_value(inside->options, OPTION_SIZE,
                                       (int64_t)link_defaults.pdu_size - AT_BODY);
    int64_t total = size > 0 ? (int64_t)((octets_inside(inside).size + size - 1) / size) : 0;
    int64_t first = MIN(option_value(inside->options, OPTION_FIRST, 1), total);
    int64_t last = MIN(option_value(inside->options, OPTION_LAST, total), total);
    const char *fault = NULL;

    if (first < 1 || last < 1 || total > UINT16_MAX)
        return "expected from 1 to 65535 PDUs, numbered from 1";

    GString *message = take_inside(inside);

    for (int64_t number = first, step = first <= last ? 1 : -1;
         fault == NULL && number != last + step; number += step) {
        size_t start = inside->out->len;

        pdu_write_data(
            inside->out, &sending, (uint16_t)number,
            octets_at(octets_of_buffer(message), (span){(size_t)(number - 1) * size, size}));
        force_number(inside, OPTION_CHECKSUM, start + CHECKSUM_OFFSET, 2);
        fault = add_datagram(inside, start);
    }
    buffer_free(message);
    return fault;
}

#define PDU_OPTIONS (ALLOW(PRIORITY) | ALLOW(CHECKSUM) | ALLOW(INTERNET))

const container containers[] = {
    {"BER", ALLOW(TAG) | ALLOW(LENGTH) | ALLOW(WIDTH) | ALLOW(INDEFINITE), close_ber},
    {"ZLIB", ALLOW(LEVEL) | ALLOW(TIMES) | ALLOW(CHECKSUM), close_zlib},
    {"CDT", ALLOW(TYPE) | ALLOW(IMPLICIT), close_cdt},
    {"SLICE", ALLOW(FIRST) | ALLOW(LENGTH), close_slice},
    {"RNEWS", ALLOW(LENGTH), close_rnews},
    {"CUNBATCH", 0, close_cunbatch},
    {"GUNBATCH", 0, close_gunbatch},
    {"DATAGRAM", 0, close_datagram},
    {"PDU", PDU_OPTIONS | ALLOW(TYPE) | ALLOW(NUMBER) | ALLOW(LENGTH), close_pdu},
    {"DATA-PDUS",
     PDU_OPTIONS | ALLOW(SOURCE) | ALLOW(ID) | ALLOW(SIZE) | ALLOW(FIRST) | ALLOW(LAST),
     close_data_pdus},
    {0},
};
