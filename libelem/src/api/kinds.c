/* The kinds of whole input: telling them apart, and decoding each. */
#include "imp/bag.h"
#include "imp/fields.h"
#include "mail/mail.h"
#include "mixer/fields.h"
#include "mule/fields.h"
#include "mule/message.h"
#include "mule/payload.h"
#include "news/carried.h"
#include "x400/p1.h"

/* Even a faulty bag begins with a list's header, and that is not text. */
static bool looks_like_imp(elem_octets data)
{
    elem_element first = {0};
    size_t offset = 0;

    while (offset < data.size && element_read(data, offset, &first) == ELEM_OK &&
           first.high_bits == 0 && code_is_filler(first.code))
        offset += first.size;
    /* A PAD may be longer than what there is to look at. */
    if (offset == data.size || !code_is_list(first.code))
        return offset < data.size && data.data[offset] == ELEM_PAD && first.count > 0;
    for (size_t i = offset; i < MIN(data.size, offset + 16); i++) {
        if (data.data[i] < '\t' || data.data[i] == ELEM_ENDLIST)
            return true;
    }
    return false;
}

elem_kind elem_detect(const uint8_t *data, size_t size)
{
    elem_octets start = octets_of(data, size);

    if (size == 0)
        return ELEM_KIND_UNKNOWN;
    if (looks_like_imp(start))
        return ELEM_KIND_IMP;
    if (cdt_detect(start))
        return ELEM_KIND_CDT;
    if (p1_detect(start))
        return ELEM_KIND_P1;
    if (payload_detect(start))
        return ELEM_KIND_MULE;
    start = mail_without_preamble(start);
    if (news_detect(start))
        return ELEM_KIND_NEWS;
    return mail_detect(start) ? ELEM_KIND_MAIL : ELEM_KIND_UNKNOWN;
}

static void report_at_once(elem_finding *finding, const elem_packet *packet, bool late,
                           void *context)
{
    (void)packet;
    (void)late;
    elem_finding_report(finding, *(const elem_octets *)context);
    elem_finding_free(finding);
}

/* False if input of this kind is no stream. */
static bool decode_stream(elem_decoder *decoder, elem_kind kind, elem_octets input)
{
    /* A stream of bags is read in place, and one of text is copied. */
    const size_t step = kind == ELEM_KIND_IMP ? INT32_MAX : 1 << 20;
    elem_octets piece = NO_OCTETS;
    elem_tracker *tracker = elem_tracker_new(decoder, report_at_once, &piece);
    elem_stream *stream = elem_stream_new(tracker, kind, 0, true);

    for (size_t offset = 0; stream != NULL && offset < input.size; offset += piece.size) {
        piece = octets_at(input, (span){offset, step});
        elem_stream_feed(stream, &(elem_packet){0}, (uint32_t)offset, piece, 0);
    }

    bool is_stream = stream != NULL;

    piece = NO_OCTETS;
    elem_tracker_finish(tracker);
    elem_tracker_free(tracker);
    return is_stream;
}

static void decode_elements(elem_decoder *decoder, elem_octets input)
{
    imp_report_bag(decoder, input, &(imp_setting){.plain = true});
}

static void decode_cdt(elem_decoder *decoder, elem_octets input)
{
    cdt message;

    cdt_open(&message, decoder, input);
    mule_report_message(decoder, &message, &(mule_setting){0});
    cdt_clear(&message);
}

static void decode_p1(elem_decoder *decoder, elem_octets input)
{
    mapping *mapped = p1_map(decoder, input, 0);

    report_enter(decoder, "X.400", input, 0);
    p1_show(mapped);
    report_leave(decoder);
    p1_free(mapped);
}

bool elem_decode(elem_decoder *decoder, elem_kind kind, const uint8_t *data, size_t size)
{
    static const struct {
        elem_kind kind;
        void (*decode)(elem_decoder *decoder, elem_octets input);
        const elem_field *limit;
    } wholes[] = {
        {ELEM_KIND_ELEMENTS, decode_elements, &imp_limit},
        {ELEM_KIND_CDT, decode_cdt, &mule_limit},
        {ELEM_KIND_P1, decode_p1, &mixer_limit},
        {ELEM_KIND_MULE, mule_report_payload, &mule_limit},
    };
    elem_octets input = size > 0 ? octets_of(data, size) : NO_OCTETS;

    for (size_t i = 0; i < G_N_ELEMENTS(wholes); i++) {
        if (wholes[i].kind != kind)
            continue;
        if (size > decoder->limits[ELEM_OPTION_MAX_SIZE])
            report_limit(decoder, wholes[i].limit, NOWHERE, NULL, ELEM_OPTION_MAX_SIZE,
                         "the input");
        else
            wholes[i].decode(decoder, input);
        return true;
    }
    return decode_stream(decoder, kind, input);
}
