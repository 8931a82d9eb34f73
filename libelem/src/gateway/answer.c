/* The reports that a gateway makes itself (RFC 2156 sections 5.3.6 and 5.3.9). */
#include "gateway/names.h"
#include "gateway/outcome.h"
#include "gateway/route.h"
#include "x400/map_extensions.h"
#include "x400/open_content.h"

enum {
    UB_SUPPLEMENTARY = 256,
    UB_OLD_SUPPLEMENTARY = 64
};

static const failure_codes too_long = {1, 7};
static const failure_codes unsupported_content = {1, 15};
static const failure_codes unsupported_function = {1, 18};

/* What is being answered. */
typedef struct subject {
    ber_value envelope;
    ber_value content; /* absent in a probe */
    /* What holds for all recipients. */
    ber_value refused; /* a critical extension of the envelope */
    bool is_other_content;
    bool is_too_long;
} subject;

static ber_value find_refused(ber_value extensions, uint64_t mapped)
{
    ber_value extension = ber_first(extensions);

    while (ber_present(extension) && !extension_is_refused(extension, mapped))
        extension = ber_after(extension);
    return extension;
}

/* `longest` is the most content that the gateway takes. */
static subject subject_of(ber_value apdu, uint64_t longest)
{
    bool is_probe = ber_tag(apdu) == APDU_PROBE;
    ber_value envelope = is_probe ? apdu : ber_member(apdu, BER_SET);
    int64_t length = is_probe ? ber_number(ber_member(envelope, PROBED_LENGTH), 0) : 0;

    return (subject){
        .envelope = envelope,
        .content = ber_member(apdu, is_probe ? -1 : BER_OCTET_STRING),
        .refused = find_refused(ber_member(envelope, ENVELOPE_EXTENSIONS), MAPPED_FOR_MESSAGE),
        .is_other_content = !content_can_be_opened(envelope),
        .is_too_long = length > 0 && (uint64_t)length > longest,
    };
}

/* Returns NULL if the gateway can pass it on to this recipient, and otherwise appends why not. */
static const failure_codes *judge(const subject *s, ber_value recipient, GString *why)
{
    ber_value refused = s->refused;

    if (!ber_present(refused))
        refused = find_refused(ber_member(recipient, RECIPIENT_EXTENSIONS), MAPPED_FOR_RECIPIENT);
    if (ber_present(refused)) {
        append_extension_name(g_string_append(why, ": critical extension "), refused);
        return &unsupported_function;
    }
    if (s->is_other_content) {
        g_string_append(why, ": no interpersonal content");
        return &unsupported_content;
    }
    return s->is_too_long ? &too_long : NULL;
}

static void put_supplementary(const conversion *c, GString *out, GString *text)
{
    g_string_truncate(text, c->gw->of_1984 ? UB_OLD_SUPPLEMENTARY : UB_SUPPLEMENTARY);
    ber_put(out, SUPPLEMENTARY, octets_of_buffer(text));
}

static void put_recipient(const conversion *c, GString *out, const subject *s, ber_value recipient)
{
    ber_value redirections =
        extension_value(ber_member(recipient, RECIPIENT_EXTENSIONS), EXTENSION_REDIRECTIONS);
    GString *text = g_string_new(ber_present(s->content) ? "Refused by a MIXER gateway"
                                                         : "Probe serviced by a MIXER gateway");
    const failure_codes *failure = judge(s, recipient, text);
    size_t start = out->len;

    if (failure != NULL || !ber_present(s->content)) {
        ber_copy_as(out, ber_member(recipient, TAG_OR_NAME), ACTUAL_NAME);
        ber_copy_as(out, ber_member(recipient, RECIPIENT_NUMBER), REPORTED_NUMBER);
        ber_copy_as(out, ber_member(recipient, RECIPIENT_INDICATORS), REPORTED_INDICATORS);
        put_last_trace(c, out, NO_OCTETS, failure);
        ber_copy_as(out, ber_first(ber_first(ber_first(redirections))), INTENDED_NAME);
        put_supplementary(c, out, text);
        ber_wrap(out, start, BER_SET);
    }
    buffer_free(text);
}

/* X.411 sends a report back to the last list that was expanded, with the way to the originator. */
static void put_envelope(conversion *c, GString *out, ber_value envelope)
{
    ber_value history =
        extension_value(ber_member(envelope, ENVELOPE_EXTENSIONS), EXTENSION_EXPANSIONS);
    ber_value destination = ber_member(envelope, TAG_OR_NAME);
    GString *extensions = g_string_new(NULL);
    route hops = route_new();

    if (ber_present(ber_first(history)) && !c->gw->of_1984) {
        ber_copy(extensions, destination);
        ber_copy_as(
            extensions,
            ber_member(ber_member(ber_first(ber_member(envelope, TAG_TRACE)), BER_SET), TAG(0)),
            BER_UTC_TIME);
        ber_wrap(extensions, 0, BER_SEQUENCE);
        BER_EACH (expansion, history) {
            ber_copy(extensions, expansion);
            destination = ber_first(expansion);
        }
        ber_wrap(extensions, 0, BER_SEQUENCE);
        wrap_extension(extensions, 0, EXTENSION_ORIGIN_AND_EXPANSIONS, false);
    }
    put_mts_id(c, out, NO_OCTETS);
    ber_copy(out, destination);
    route_finish(c, &hops, NULL, out, extensions);
    ber_wrap_any(extensions, 0, REPORT_ENVELOPE_EXTENSIONS);
    append_octets(out, octets_of_buffer(extensions));
    ber_wrap(out, 0, BER_SET);
    buffer_free(extensions);
}

static void put_subject(const conversion *c, GString *out, const subject *s)
{
    static const int since_1984[] = {TAG_MTS_ID, TAG_TRACE, TAG_CONTENT_ID};
    static const int since_1988[] = {TAG_INFORMATION_TYPES, TAG_CONTENT_TYPE, BER_OID};

    for (size_t i = 0; i < G_N_ELEMENTS(since_1984); i++)
        ber_copy(out, ber_member(s->envelope, since_1984[i]));
    for (size_t i = 0; !c->gw->of_1984 && i < G_N_ELEMENTS(since_1988); i++)
        ber_copy(out, ber_member(s->envelope, since_1988[i]));
    if (ber_bit(ber_member(s->envelope, TAG_INDICATORS), CONTENT_RETURN))
        ber_copy_as(out, s->content, RETURNED_CONTENT);

    size_t start = out->len;

    if (!c->gw->of_1984)
        ber_copy(out, extension_value(ber_member(s->envelope, ENVELOPE_EXTENSIONS),
                                      EXTENSION_CORRELATOR));
    wrap_extension(out, start, EXTENSION_CORRELATOR, false);
    ber_wrap_any(out, start, REPORT_CONTENT_EXTENSIONS);
}

static void put_report(conversion *c, const subject *s)
{
    GString *apdu = g_string_new(NULL);

    put_envelope(c, apdu, s->envelope);

    size_t content = apdu->len;

    put_subject(c, apdu, s);

    size_t list = apdu->len;

    BER_EACH (recipient, ber_member(s->envelope, ENVELOPE_RECIPIENTS)) {
        if (ber_bit(ber_member(recipient, RECIPIENT_INDICATORS), RESPONSIBILITY))
            put_recipient(c, apdu, s, recipient);
    }
    if (apdu->len == list)
        remark(c, REMARK_REFUSAL, "a gateway makes no report of it, since %s",
               ber_present(s->content) ? "nothing keeps it from passing the message on"
                                       : "it is responsible for none of the recipients");
    ber_wrap(apdu, list, REPORTED_RECIPIENTS);
    ber_wrap(apdu, content, BER_SET);
    ber_wrap(apdu, 0, APDU_REPORT);
    deliver(c, apdu);
    buffer_free(apdu);
}

/* Whether it has all that a report must repeat. */
static bool is_complete(ber_value envelope)
{
    bool sound = ber_present(ber_member(envelope, TAG_MTS_ID)) &&
                 ber_present(ber_member(envelope, TAG_OR_NAME)) &&
                 ber_present(ber_first(ber_member(envelope, TAG_TRACE)));

    BER_EACH (recipient, ber_member(envelope, ENVELOPE_RECIPIENTS))
        sound &= ber_present(ber_member(recipient, TAG_OR_NAME)) &&
                 ber_present(ber_member(recipient, RECIPIENT_NUMBER));
    return sound;
}

void gateway_answer(const gateway *gw, const elem_decoder *decoder, elem_octets p1, elem_time now,
                    const gateway_listener *listener)
{
    conversion c = conversion_new(gw, p1, now, listener);
    ber_tree tree = {0};
    uint64_t longest = decoder->limits[ELEM_OPTION_MAX_SIZE];
    ber_value apdu = ber_tree_read(&tree, p1, decoder->limits[ELEM_OPTION_MAX_DEPTH], longest);
    subject s = subject_of(apdu, longest);

    if (tree.fault != NULL || tree.too_deep || tree.too_large || tree.end < p1.size)
        remark(&c, REMARK_REFUSAL, "offset %zu: expected %s", tree.end,
               tree.fault != NULL ? tree.fault : "the end of one X.400 message within the limits");
    else if (ber_tag(apdu) == APDU_REPORT)
        remark(&c, REMARK_REFUSAL, "it is a report, and no report is answered");
    else if (!is_complete(s.envelope) || (ber_tag(apdu) != APDU_PROBE && !ber_present(s.content)))
        remark(&c, REMARK_REFUSAL, "it lacks what a report must repeat; impdump --check says what");
    else
        put_report(&c, &s);
    ber_tree_clear(&tree);
    conversion_clear(&c);
}
