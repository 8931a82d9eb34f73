#include "gateway/notification.h"

#include "gateway/ipm.h"
#include "gateway/message.h"
#include "gateway/names.h"
#include "gateway/outcome.h"
#include "gateway/route.h"
#include "mail/dsn.h"
#include "mail/envelope.h"
#include "mail/mime.h"
#include "mixer/keywords.h"
#include "mixer/values.h"

static void put_field_list(const conversion *c, GString *out, const entity *fields, const char *oid)
{
    size_t start = out->len;

    if (!c->gw->of_1984)
        entity_put_rest(out, fields);
    wrap_private_extension(out, start, oid);
}

/* All of a recipient's lines: dsn_next_recipient stops at the last field that it knows. */
static elem_octets block_of(const dsn *notification, const dsn_recipient *recipient, size_t end)
{
    return octets_at(notification->status,
                     span_between(span_of(notification->status, recipient->fields).offset, end));
}

/* False, with nothing written, if a report cannot say it. */
static bool put_recipient(conversion *c, GString *out, const dsn_recipient *recipient,
                          elem_octets block, elem_octets date, uint32_t number)
{
    bool has_failed = dsn_has_failed(recipient);
    size_t start = out->len;

    if (!has_failed && !octets_are(recipient->action, "delivered"))
        return false;
    if (!put_typed_address(c, out, ACTUAL_NAME, header_find(block, "Final-Recipient"))) {
        remark(c, REMARK_CHANGE,
               "the final recipient %s cannot be mapped, so a message tells of it",
               text_quote(recipient->address).text);
        return false;
    }

    entity fields = entity_read(c, block);
    entity_field *original = entity_find(&fields, "Original-Recipient");
    failure_codes codes = codes_of_status(recipient->status);

    entity_take(&fields, "Final-Recipient");
    entity_take(&fields, "Action");
    ber_put_number(out, REPORTED_NUMBER, number);
    ber_put_bits(out, REPORTED_INDICATORS,
                 has_failed ? 1U << MTA_NON_DELIVERY_REPORT | 1U << ORIGINATOR_NON_DELIVERY_REPORT
                            : 1U << MTA_REPORT | 1U << ORIGINATOR_REPORT);
    put_last_trace(c, out, date, has_failed ? &codes : NULL);
    if (original != NULL)
        field_take_if(c, original, put_typed_address(c, out, INTENDED_NAME, original->value));

    size_t extensions = out->len;

    put_field_list(c, out, &fields, OID_DSN_FIELD_LIST);
    ber_wrap_any(out, extensions, REPORTED_EXTENSIONS);
    ber_wrap(out, start, BER_SET);
    entity_clear(&fields);
    return true;
}

/* Writes those that it can, and returns whether that is all of them. */
static bool put_recipients(conversion *c, GString *out, const dsn *notification, elem_octets mail)
{
    elem_octets date = header_find(notification->status, "Arrival-Date");
    dsn_recipient recipient;
    uint32_t count = 0;
    bool is_all = true;

    date = date.size > 0 ? date : header_find(mail, "Date");
    for (size_t offset = 0; dsn_next_recipient(notification, &offset, &recipient);) {
        bool is_written =
            count < UB_RECIPIENTS &&
            put_recipient(c, out, &recipient, block_of(notification, &recipient, offset), date,
                          count + 1);

        count += is_written;
        is_all &= is_written;
    }
    return is_all;
}

/* The ENVID of Appendix A names the message in X.400. Some servers leave it in xtext. */
static void put_subject_id(conversion *c, GString *out, elem_octets envelope_id)
{
    GString *text = unfolded(envelope_id);

    if (octets_begin(envelope_id, "X400-MTS-Identifier:+"))
        xtext_decode(g_string_truncate(text, 0), envelope_id);

    elem_octets id = octets_of_buffer(text);

    if (octets_begin(id, "X400-MTS-Identifier:"))
        id = text_trim(octets_from(id, strlen("X400-MTS-Identifier:")));

    size_t semicolon = octets_find(id, 0, ';');
    or_address *domain =
        octets_begin(id, "[") && semicolon + 2 < id.size && id.data[id.size - 1] == ']'
            ? domain_read(octets_at(id, span_between(1, semicolon)))
            : NULL;
    size_t start = out->len;

    if (domain != NULL) {
        put_domain(c, out, domain);
        put_ia5(out, octets_at(id, span_between(semicolon + 1, id.size - 1)), UB_LOCAL_ID);
        ber_wrap(out, start, TAG_MTS_ID);
    } else {
        put_mts_id(c, out, NO_OCTETS);
    }
    or_address_free(domain);
    buffer_free(text);
}

/* The fields before the first recipient's. */
static entity message_fields(conversion *c, const dsn *notification)
{
    dsn_recipient first;
    size_t offset = 0;

    dsn_next_recipient(notification, &offset, &first);
    return entity_read(c, octets_of(notification->status.data,
                                    span_of(notification->status, first.fields).offset));
}

static void put_report_content(conversion *c, GString *out, const dsn *notification,
                               const entity *mail, const GString *recipients)
{
    entity fields = message_fields(c, notification);
    size_t start = out->len;

    put_subject_id(c, out, notification->envelope_id);

    size_t extensions = out->len;

    put_field_list(c, out, mail, OID_DSN_HEADER_LIST);
    put_field_list(c, out, &fields, OID_DSN_FIELD_LIST);
    ber_wrap_any(out, extensions, REPORT_CONTENT_EXTENSIONS);

    GString *content = g_string_new(NULL);

    put_content(c, content, RETURNED_CONTENT, mail);
    /* A reader needs the type before it meets the content. */
    if (!c->gw->of_1984)
        put_content_type(c, out);
    append_octets(out, octets_of_buffer(content));
    append_octets(out, octets_of_buffer(recipients));
    ber_wrap(out, start, BER_SET);
    buffer_free(content);
    entity_clear(&fields);
}

static void put_report(conversion *c, const dsn *notification, elem_octets destination,
                       elem_octets sender, const GString *recipients, elem_octets text)
{
    entity mail = entity_read(c, text);
    GString *apdu = g_string_new(NULL);
    GString *extensions = g_string_new(NULL);
    route hops = route_new();

    put_mts_id(c, apdu, header_find(text, "Message-ID"));

    const char *fault = put_address(c, apdu, TAG_OR_NAME, destination, ROLE_OTHER);

    if (fault != NULL)
        remark(c, REMARK_REFUSAL, "the report's destination %s cannot be mapped: %s",
               text_quote(destination).text, fault);
    route_take(c, &hops, &mail, sender);
    route_finish(c, &hops, NULL, apdu, extensions);
    ber_wrap_any(extensions, 0, REPORT_ENVELOPE_EXTENSIONS);
    append_octets(apdu, octets_of_buffer(extensions));
    ber_wrap(apdu, 0, BER_SET);
    put_report_content(c, apdu, notification, &mail, recipients);
    ber_wrap(apdu, 0, APDU_REPORT);
    deliver(c, apdu);
    buffer_free(extensions);
    buffer_free(apdu);
    entity_clear(&mail);
}

bool convert_notification(conversion *c, elem_octets lines, elem_octets sender, elem_octets text)
{
    text_line destination = text_line_at(lines, text_line_at(lines, 0).next);
    GString *recipients = g_string_new(NULL);
    dsn notification;
    bool is_all = dsn_read(text, &notification) && mime_type_is(text, "multipart/report");

    if (is_all && destination.next < lines.size) {
        remark(c, REMARK_CHANGE, "a report has one destination, so this notification is a message");
        is_all = false;
    }
    is_all = is_all && put_recipients(c, recipients, &notification, text) && recipients->len > 0;
    if (recipients->len > 0) {
        ber_wrap(recipients, 0, REPORTED_RECIPIENTS);
        put_report(c, &notification, address_in_line(octets_at(lines, destination.content)), sender,
                   recipients, text);
    }
    buffer_free(recipients);
    dsn_clear(&notification);
    return is_all;
}
