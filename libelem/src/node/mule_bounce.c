#include "node/mule_bounce.h"

#include "base/hash.h"
#include "base/scan.h"
#include "mail/draft.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mail/smtp.h"
#include "mule/parameters.h"

#include <inttypes.h>

static const struct {
    const char *action;
    const char *subject;
    const char *event; /* of NOTIFY that asks for it; NULL for any but NEVER */
    bool is_usual;     /* so it is reported without NOTIFY too */
} kinds[] = {
    [FATE_DELIVERED] = {"delivered", "success", "SUCCESS", false},
    [FATE_RELAYED] = {"relayed", "relayed", "SUCCESS", false},
    [FATE_TRACED] = {"relayed", "relayed", NULL, true},
    [FATE_DELAYED] = {"delayed", "delay", "DELAY", true},
    [FATE_FAILED] = {"failed", "failure", "FAILURE", true},
};

bool notify_has(elem_octets line, const char *word)
{
    scanner events = {envelope_line_value(line, "NOTIFY"), 0};

    for (elem_octets event; (event = scan_between(&events, ",")).size > 0;) {
        if (octets_are(event, word))
            return true;
    }
    return false;
}

bool has_return_path(elem_octets payload)
{
    mail_path path = path_read(payload);

    return path.fault == NULL && path.mailbox.length > 0;
}

bool fate_is_asked_for(const fate *outcome)
{
    const char *event = kinds[outcome->kind].event;

    if (outcome->kind == FATE_PASSED_ON)
        return false;
    if (envelope_line_value(outcome->line, "NOTIFY").size == 0)
        return kinds[outcome->kind].is_usual;
    return event != NULL ? notify_has(outcome->line, event) : !notify_has(outcome->line, "NEVER");
}

static void put_xtext(GString *out, const char *name, elem_octets value)
{
    GString *decoded = g_string_new(NULL);

    xtext_decode(decoded, value);
    if (decoded->len > 0)
        draft_header(out, name, octets_of_buffer(decoded));
    buffer_free(decoded);
}

static void append_description(GString *out, const GArray *fates)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < fates->len; i++) {
        const fate *outcome = &g_array_index(fates, fate, i);

        envelope_append_address(text, outcome->line);
        g_string_append_printf(text, ": %s.\r\n", outcome->words);
    }
    draft_text_body(out, octets_of_buffer(text), "UTF-8");
    buffer_free(text);
}

static void append_status(GString *out, const char *domain, elem_octets payload,
                          const GArray *fates, elem_time arrival)
{
    GString *address = g_string_new(NULL);
    deliver_by deadline = payload_deliver_by(payload);

    g_string_append(out, "Content-Type: message/delivery-status\r\n\r\n");
    put_xtext(out, "Original-Envelope-Id", envelope_line_value(payload, "ENVID"));
    g_string_append_printf(out, "Reporting-MTA: dns; %s\r\n", domain);
    draft_date_header(out, "Arrival-Date", arrival);
    if (deadline.is_present)
        draft_date_header(out, "Deliver-By-Date",
                          (elem_time){arrival.seconds + deadline.seconds, 0});
    for (guint i = 0; i < fates->len; i++) {
        const fate *outcome = &g_array_index(fates, fate, i);

        put_xtext(g_string_append(out, "\r\n"), "Original-Recipient",
                  envelope_line_value(outcome->line, "ORCPT"));
        append_octets(g_string_assign(address, "rfc822; "), envelope_mailbox(outcome->line));
        draft_header(out, "Final-Recipient", octets_of_buffer(address));
        g_string_append_printf(out, "Action: %s\r\nStatus: %s\r\n", kinds[outcome->kind].action,
                               outcome->status);
    }
    buffer_free(address);
}

static body_type body_type_of(elem_octets payload, elem_octets returned, bool is_whole)
{
    if (smtp_needs_chunks(returned) ||
        (is_whole && octets_begin(envelope_line_value(payload, "BODY"), "BINARY")))
        return BODY_BINARY;
    return text_is_ascii(returned) ? BODY_7BIT : BODY_8BIT;
}

/* For the returned part and for the multipart around it (RFC 2045 section 6.4). */
static void append_encoding(GString *out, body_type body)
{
    if (body != BODY_7BIT)
        draft_string_header(out, "Content-Transfer-Encoding",
                            body == BODY_8BIT ? "8bit" : "binary");
}

static void append_envelope(GString *out, elem_octets payload, body_type body)
{
    int priority;

    g_string_append(out, "<>");
    if (parameter_read_priority(envelope_line_value(payload, "MT-PRIORITY"), &priority))
        g_string_append_printf(out, " MT-PRIORITY=%d", priority);
    if (body != BODY_7BIT)
        g_string_append(out, body == BODY_8BIT ? " BODY=8BITMIME" : " BODY=BINARY");
    if (!text_is_ascii(envelope_mailbox(payload)))
        g_string_append(out, " SMTPUTF8");
    append_octets(g_string_append(out, "\r\n<"), envelope_mailbox(payload));
    g_string_append(out, ">\r\n\r\n");
}

GString *bounce_write(const char *domain, elem_octets payload, const GArray *fates,
                      elem_time arrival, elem_time now)
{
    elem_octets mail = envelope_mail(payload);
    fate_kind gravest = FATE_DELIVERED;

    for (guint i = 0; i < fates->len; i++)
        gravest = MAX(gravest, g_array_index(fates, fate, i).kind);

    /* Airtime is dear, so the body goes back only where it was asked for. */
    bool full = gravest == FATE_FAILED && octets_are(envelope_line_value(payload, "RET"), "FULL");
    elem_octets returned = full ? mail : octets_of(mail.data, mail.size - header_body(mail).size);
    body_type body = body_type_of(payload, returned, full);
    /* A boundary that depends on all of the mail will not stand in it. */
    uint64_t mark = hash_octets((uint64_t)now.seconds, payload);
    GString *out = g_string_new(NULL);

    append_envelope(out, payload, body);
    draft_date_header(out, "Date", now);
    g_string_append_printf(out, "From: Mail Delivery System <postmaster@%s>\r\n", domain);
    draft_header(out, "To", envelope_mailbox(payload));
    g_string_append_printf(out,
                           "Subject: Delivery status notification (%s)\r\nMessage-ID: <%" PRIx64
                           "@%s>\r\n"
                           "Auto-Submitted: auto-replied\r\nMIME-Version: 1.0\r\n",
                           kinds[gravest].subject, mark, domain);
    append_encoding(out, body);
    draft_open_multipart(out, "multipart/report; report-type=delivery-status", mark);
    draft_next_part(out, mark);
    append_description(out, fates);
    draft_next_part(out, mark);
    append_status(out, domain, payload, fates, arrival);
    draft_next_part(out, mark);
    draft_string_header(out, "Content-Type", full ? "message/rfc822" : "text/rfc822-headers");
    append_encoding(out, body);
    append_octets(g_string_append(out, "\r\n"), returned);
    draft_close_multipart(out, mark);
    return out;
}
