#include "mule/message.h"

#include "codec/ber.h"
#include "mail/dsn_show.h"
#include "mail/envelope.h"
#include "mule/cdt_show.h"
#include "mule/fields.h"
#include "mule/other_content.h"
#include "mule/payload.h"
#include "x400/p1.h"

/* A probe has too plain an opening to be told from chance. */
static bool opens_as_x400(elem_octets data)
{
    ber_header outer;

    return p1_detect(data) && ber_read_header(data, 0, &outer) == BER_OK &&
           data.data[outer.content] == (BER_SET | BER_CONSTRUCTED);
}

static bool is_x400_alone(elem_octets data)
{
    ber_header outer;

    return opens_as_x400(data) || (p1_detect(data) && ber_read_header(data, 0, &outer) == BER_OK &&
                                   outer.content + outer.length == data.size);
}

bool mule_message_is_ber(elem_octets opening)
{
    return cdt_resembles(opening) || opens_as_x400(opening);
}

void mule_message_open(cdt *message, const elem_decoder *decoder, elem_octets data, bool is_whole)
{
    enum {
        TOO_SHORT_TO_TELL = 4
    };

    if (data.size <= TOO_SHORT_TO_TELL ? !is_whole : cdt_resembles(data))
        cdt_open(message, decoder, data);
    else
        cdt_open_bare(message, data, is_x400_alone(data) ? CONTENT_P1 : -1);
}

static bool is_partial(const mule_setting *setting)
{
    return setting->shortfall != NULL;
}

/* A message whose content type could not be read is taken to have been a mail. */
static bool is_foreign(const cdt *message)
{
    return (message->content_type.at.length > 0 || message->is_bare) &&
           !cdt_holds(message, CONTENT_MULE);
}

static const char *summarise(GString *text, const cdt *message, const mule_setting *setting,
                             const mapping *x400)
{
    const cdt_choice *type = &message->content_type;
    const char *name = elem_field_value_name(&mule_cdt_type, (uint64_t)type->number);

    g_string_append(text, setting->lead != NULL ? setting->lead : "");
    if (x400 != NULL)
        p1_append_summary(text, x400);
    else if (message->is_bare && name == NULL)
        other_content_append_summary(text, cdt_payload(message), !is_partial(setting));
    else if (is_foreign(message) && name != NULL && !type->is_oid)
        g_string_append_printf(text, "%s content", name);
    else if (is_foreign(message))
        g_string_append(text, "Content of an unknown type");
    else if (cdt_payload(message).size > 0)
        envelope_append_summary(g_string_append(text, "Mail from "), cdt_payload(message),
                                cdt_is_whole(message));
    else
        g_string_append(text, "Mail");
    if (is_partial(setting))
        g_string_append_printf(text, " (%s)", setting->shortfall);
    else if (!cdt_is_whole(message))
        g_string_append(text, " (unreadable)");
    return text->str;
}

static bool is_whole(const cdt *message, const mule_setting *setting)
{
    return cdt_is_whole(message) && !is_partial(setting);
}

static void show_content(elem_decoder *out, const cdt *message, const mule_setting *setting,
                         const mapping *x400)
{
    elem_octets payload = cdt_payload(message);
    bool whole = is_whole(message, setting);
    bool is_other = is_foreign(message) && x400 == NULL;

    if (!whole && payload.size == 0)
        return;
    report_enter(out, message->is_bare ? "Content" : "Inflated payload", payload, 0);
    if (is_other) {
        other_content_show(out, payload, whole);
    } else if (x400 != NULL) {
        report_value(out, ELEM_EVENT_ITEM, &mule_p1, (span){0, payload.size},
                     (elem_value){.octets = payload}, "application/x-x400-p1");
        payload_show_mapped(out, p1_payload(x400));
        p1_show(x400);
    } else {
        payload_show(out, payload, whole, setting->priorities, setting->news);
    }
    if (whole && !is_other) {
        report_frame(out, &mule_dsn_in, setting->notice_frame);
        dsn_show(out, payload, envelope_mail(x400 != NULL ? p1_payload(x400) : payload),
                 setting->original_frame);
    }
    report_leave(out);
}

/* See mule_is_wrapper. */
static void show_wrapper(elem_decoder *out, elem_event_kind kind, span whole, const char *summary)
{
    report_event(out, &(elem_event){.kind = kind,
                                    .field = &mule_other,
                                    .length = whole.length,
                                    .value.octets = NO_OCTETS,
                                    .label = "X.400 content",
                                    .text = summary});
}

void mule_report_message(elem_decoder *out, const cdt *message, const mule_setting *setting)
{
    bool is_x400 = cdt_holds(message, CONTENT_P1);
    const elem_field *group = is_foreign(message) && !is_x400 ? &mule_other : &mule_protocol;
    span whole = {0, message->data.size};
    mapping *x400 = is_x400 && is_whole(message, setting)
                        ? p1_map(out, cdt_payload(message), setting->time)
                        : NULL;

    report_enter(out, "Reassembled message", message->data, 0);
    if (wants(out, group) || wants(out, &mule_other)) {
        const char *summary = summarise(report_buffer(out), message, setting, x400);

        if (is_x400)
            show_wrapper(out, ELEM_EVENT_OPEN, whole, summary);
        report_open(out, group, whole, summary);
    }
    if (setting->show_transfer != NULL)
        setting->show_transfer(setting->context);
    show_content(out, message, setting, x400);
    p1_free(x400);
    if (!message->is_bare && (whole.length > 0 || !is_partial(setting)))
        cdt_show(out, message, is_partial(setting));
    report_close(out, group, whole);
    if (is_x400)
        show_wrapper(out, ELEM_EVENT_CLOSE, whole, NULL);
    report_leave(out);
}

void mule_report_payload(elem_decoder *out, elem_octets payload)
{
    span whole = {0, payload.size};
    GString *summary = g_string_append(report_buffer(out), "Mail from ");

    envelope_append_summary(summary, payload, true);
    report_enter(out, "Payload", payload, 0);
    report_open(out, &mule_protocol, whole, summary->str);
    payload_show(out, payload, true, NULL, NULL);
    dsn_show(out, payload, envelope_mail(payload), 0);
    report_close(out, &mule_protocol, whole);
    report_leave(out);
}
