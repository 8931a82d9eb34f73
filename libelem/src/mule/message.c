#include "mule/message.h"

#include "mail/envelope.h"
#include "mule/cdt_show.h"
#include "mule/fields.h"
#include "mule/payload.h"
#include "pmul/fields.h"
#include "x400/p1.h"

enum {
    SUMMARY_MISSING = 200
};

static bool is_partial(const mule_setting *setting)
{
    return setting->account != NULL && !account_is_whole(setting->account);
}

/* A message whose content type could not be read is taken to have been a mail. */
static bool is_foreign(const cdt *message)
{
    return message->content_type.at.length > 0 && !cdt_holds(message, CONTENT_MULE);
}

static const char *summarise(GString *text, const cdt *message, const mule_setting *setting,
                             const mapping *x400)
{
    const cdt_choice *type = &message->content_type;
    const char *name = elem_field_value_name(&mule_cdt_type, (uint64_t)type->number);

    if (x400 != NULL)
        p1_append_summary(text, x400);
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
        g_string_append_printf(text, " (%s)", account_outcome_name(setting->account));
    else if (!cdt_is_whole(message))
        g_string_append(text, " (unreadable)");
    return text->str;
}

static void show_name(elem_decoder *out, uint32_t index, uint32_t source, uint32_t message)
{
    report_number(out, &mule_source_id, NOWHERE, source);
    report_number(out, &mule_message_id, NOWHERE, message);
    report_number(out, &pmul_transfer, NOWHERE, index);
}

static void show_delivery(elem_decoder *out, const pmul_delivery *delivery)
{
    show_name(out, delivery->index, delivery->source, delivery->message);
    report_number(out, &mule_pdus, NOWHERE, delivery->pdus);
    report_number(out, &mule_priority, NOWHERE, delivery->priorities[0]);
    if (delivery->doubtful > 0)
        report_fault(out, &mule_unverified, NOWHERE, NULL,
                     "%u of the %u Data PDUs had no good checksum, so only zlib's vouches for them",
                     delivery->doubtful, delivery->pdus);
}

static void show_loss(elem_decoder *out, const transfer_account *account)
{
    static const char *const causes[] = {
        [OUTCOME_INCOMPLETE] = "",
        [OUTCOME_EXPIRED] = "; it has expired",
        [OUTCOME_DISCARDED] = "; the sender discarded it",
        [OUTCOME_DROPPED] = " before the state limit dropped it",
    };
    GString *text = report_buffer(out);
    GString *missing = g_string_new(NULL);

    show_name(out, account->index, account->source, account->message);
    account_append_missing(missing, account);
    text_append_ipv4(text, account->source);
    text_abridge(g_string_append(text, " lacks Data PDU "), octets_of_buffer(missing), TEXT_DISPLAY,
                 SUMMARY_MISSING);
    report_fault(out, &mule_incomplete, NOWHERE, NULL, "message %u of %s%s", account->message,
                 text->str, causes[account->outcome]);
    buffer_free(missing);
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

    if (is_foreign(message) ? x400 == NULL : !whole && payload.size == 0)
        return;
    report_enter(out, "Inflated payload", payload, 0);
    if (x400 != NULL) {
        report_value(out, ELEM_EVENT_ITEM, &mule_p1, (span){0, payload.size},
                     (elem_value){.octets = payload}, "application/x-x400-p1");
        p1_show(x400);
    } else {
        payload_show(out, payload, whole,
                     setting->delivery != NULL ? setting->delivery->priorities : NULL,
                     setting->news);
        if (whole)
            notification_show(out, payload, setting->links);
    }
    report_leave(out);
}

void mule_report_message(elem_decoder *out, const cdt *message, const mule_setting *setting)
{
    const elem_field *group = is_foreign(message) ? &mule_other : &mule_protocol;
    span whole = {0, message->data.size};
    mapping *x400 = cdt_holds(message, CONTENT_P1) && is_whole(message, setting)
                        ? p1_map(out, cdt_payload(message), setting->time)
                        : NULL;

    report_enter(out, "Reassembled message", message->data, 0);
    if (wants(out, group))
        report_open(out, group, whole, summarise(report_buffer(out), message, setting, x400));
    if (is_partial(setting))
        show_loss(out, setting->account);
    else if (setting->delivery != NULL)
        show_delivery(out, setting->delivery);
    show_content(out, message, setting, x400);
    p1_free(x400);
    if (whole.length > 0 || !is_partial(setting))
        cdt_show(out, message, is_partial(setting));
    if (setting->account != NULL)
        account_show(out, setting->account);
    report_close(out, group, whole);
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
    notification_show(out, payload, NULL);
    report_close(out, &mule_protocol, whole);
    report_leave(out);
}
