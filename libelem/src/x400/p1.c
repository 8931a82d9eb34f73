#include "x400/p1.h"

#include "base/lines.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mail/mail.h"
#include "mixer/fields.h"
#include "mixer/mixer.h"
#include "mmhs/mmhs.h"
#include "x400/map_message.h"
#include "x400/map_report.h"

bool p1_detect(elem_octets data)
{
    ber_header outer;
    ber_header inner;

    if (ber_read_header(data, 0, &outer) != BER_OK || !outer.constructed ||
        ber_read_header(data, outer.content, &inner) != BER_OK)
        return false;
    if (outer.identifier == APDU_PROBE)
        return inner.identifier >= BER_APPLICATION || inner.identifier == BER_OID;
    return (outer.identifier == APDU_MESSAGE || outer.identifier == APDU_REPORT) &&
           inner.identifier == BER_SET;
}

static void map_apdu(mapping *m)
{
    switch (ber_tag(m->apdu)) {
    case APDU_MESSAGE:
        m->kind = "MESSAGE";
        map_message(m, m->apdu);
        break;
    case APDU_REPORT:
        map_report(m, m->apdu);
        m->kind = "REPORT";
        break;
    case APDU_PROBE:
        m->kind = "PROBE";
        map_probe(m, m->apdu);
        break;
    default:
        if (m->faults->len == 0)
            mapping_fault(m, &mixer_p1_malformed, m->apdu,
                          "expected a message, a report or a probe, found the tag 0x%02x",
                          m->p1.data.data[0]);
        break;
    }
}

static void show_envelope(elem_decoder *out, elem_octets lines)
{
    for (size_t offset = 0; offset < lines.size; offset = text_line_at(lines, offset).next)
        report_octets(out, offset == 0 ? &mixer_p1_from : &mixer_p1_rcpt, NOWHERE,
                      envelope_mailbox(octets_from(lines, offset)));
}

static void show_header(elem_decoder *out, const elem_field *field, elem_octets mail,
                        const char *name)
{
    GString *text = report_buffer(out);

    header_append_text(text, header_find(mail, name));
    if (text->len > 0)
        report_octets(out, field, NOWHERE, octets_of_buffer(text));
}

static void show_result(elem_decoder *out, elem_octets payload, size_t envelope_size, bool is_mail)
{
    elem_octets mail = octets_from(payload, envelope_size + strlen("\r\n"));
    span all = {0, mail.size};

    show_header(out, &mixer_p1_id, mail, mixer_mts_id.label);
    show_envelope(out, octets_of(payload.data, envelope_size));
    show_header(out, &mixer_p1_subject, mail, "Subject");
    report_enter(out, is_mail ? "Mapped mail" : "Mapped headers", mail, 0);
    if (is_mail)
        mail_open(out, mail, all, true);
    mixer_show(out, mail, NO_OCTETS, mail);
    mmhs_show(out, mail, mail);
    if (is_mail)
        mail_close(out, all);
    report_leave(out);
}

/* Reports the faults, and returns whether a gateway would pass the message on. */
static bool show_faults(const mapping *m)
{
    bool sound = true;

    for (guint i = 0; i < m->faults->len; i++) {
        const mapping_finding *fault = &g_array_index(m->faults, mapping_finding, i);

        report_fault(m->out, fault->diagnostic, fault->at, NULL, "%s", fault->text);
        sound &= fault->diagnostic->severity < ELEM_SEVERITY_ERROR;
    }
    return sound;
}

static void clear_fault(gpointer fault)
{
    g_free(((mapping_finding *)fault)->text);
}

static elem_time conversion_time(const elem_decoder *decoder, int64_t seen)
{
    if (decoder->conversion_time != NO_CONVERSION_TIME)
        return (elem_time){(int64_t)decoder->conversion_time, 0};
    return (elem_time){seen != 0 ? seen / NANOSECONDS : g_get_real_time() / G_USEC_PER_SEC, 0};
}

mapping *p1_map(elem_decoder *out, elem_octets data, int64_t seen)
{
    mapping *m = g_new(mapping, 1);

    *m = (mapping){
        .out = out,
        .now = conversion_time(out, seen),
        .envelope = g_string_new(NULL),
        .mail = g_string_new(NULL),
        .value = g_string_new(NULL),
        .faults = g_array_new(FALSE, FALSE, sizeof(mapping_finding)),
    };
    g_array_set_clear_func(m->faults, clear_fault);
    m->apdu = mapping_read(m, &m->p1, data);
    map_apdu(m);
    g_string_prepend(g_string_prepend(m->mail, "\r\n"), m->envelope->str);
    return m;
}

void p1_free(mapping *m)
{
    if (m == NULL)
        return;
    ber_tree_clear(&m->p1);
    ber_tree_clear(&m->content);
    g_array_unref(m->faults);
    hash_set_clear(&m->known_faults);
    buffer_free(m->joined);
    buffer_free(m->envelope);
    buffer_free(m->mail);
    buffer_free(m->value);
    g_free(m);
}

elem_octets p1_payload(const mapping *m)
{
    return m->kind != NULL ? octets_of_buffer(m->mail) : NO_OCTETS;
}

void p1_append_summary(GString *out, const mapping *m)
{
    g_string_append(out, "X.400 ");
    for (const char *c = m->kind != NULL ? m->kind : "that cannot be read"; *c != '\0'; c++)
        g_string_append_c(out, g_ascii_tolower(*c));
    if (m->kind != NULL)
        envelope_append_summary(g_string_append(out, " from "), octets_of_buffer(m->mail), true);
}

void p1_show(const mapping *m)
{
    elem_decoder *out = m->out;
    span all = {0, m->p1.data.size};
    bool is_probe = ber_tag(m->apdu) == APDU_PROBE;
    ber_value length = ber_member(m->apdu, is_probe ? PROBED_LENGTH : -1);
    GString *summary = report_buffer(out);

    p1_append_summary(summary, m);
    report_open(out, &mixer_p1, all, summary->str);

    bool deliverable = show_faults(m) && !is_probe;

    if (m->kind != NULL) {
        report_string(out, &mixer_p1_kind, NOWHERE, m->kind);
        if (ber_number(length, -1) >= 0)
            report_number(out, &mixer_p1_length, ber_span(length), (uint64_t)ber_number(length, 0));
        show_result(out, octets_of_buffer(m->mail), m->envelope->len, !is_probe);
    }
    if (deliverable)
        report_octets(out, &mixer_p1_payload, all, octets_of_buffer(m->mail));
    report_close(out, &mixer_p1, all);
}
