/* The kinds of whole input: telling them apart, and decoding each. */
#include "imp/bag.h"
#include "imp/fields.h"
#include "mail/mail.h"
#include "mule/fields.h"
#include "mule/message.h"
#include "mule/payload.h"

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
    if (payload_detect(start))
        return ELEM_KIND_MULE;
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

static void decode_bags(elem_decoder *decoder, elem_octets input)
{
    const size_t step = INT32_MAX;
    elem_octets piece;
    elem_tracker *tracker = elem_tracker_new(decoder, report_at_once, &piece);
    elem_stream *stream = elem_stream_new(tracker, 0, true);

    for (size_t offset = 0; offset < input.size; offset += piece.size) {
        piece = octets_at(input, (span){offset, step});
        elem_stream_feed(stream, &(elem_packet){0}, (uint32_t)offset, piece, 0);
    }
    piece = octets_of("", 0);
    elem_tracker_finish(tracker);
    elem_tracker_free(tracker);
}

bool elem_decode(elem_decoder *decoder, elem_kind kind, const uint8_t *data, size_t size)
{
    elem_octets input = size > 0 ? octets_of(data, size) : octets_of("", 0);
    cdt message;

    if (kind <= ELEM_KIND_UNKNOWN || kind > ELEM_KIND_MAIL)
        return false;
    if (kind != ELEM_KIND_IMP && size > decoder->limits[ELEM_OPTION_MAX_SIZE]) {
        report_limit(decoder, kind == ELEM_KIND_ELEMENTS ? &imp_limit : &mule_limit, NOWHERE, NULL,
                     ELEM_OPTION_MAX_SIZE, "the input");
        return true;
    }
    switch (kind) {
    case ELEM_KIND_IMP:
        decode_bags(decoder, input);
        break;
    case ELEM_KIND_ELEMENTS:
        imp_report_bag(decoder, input, &(imp_setting){.plain = true});
        break;
    case ELEM_KIND_CDT:
        cdt_open(&message, decoder, input);
        mule_report_message(decoder, &message, &(mule_setting){0});
        cdt_clear(&message);
        break;
    case ELEM_KIND_MULE:
        mule_report_payload(decoder, input);
        break;
    default:
        report_enter(decoder, "Mail", input, 0);
        mail_show(decoder, input, (span){0, size}, true);
        report_leave(decoder);
        break;
    }
    return true;
}
