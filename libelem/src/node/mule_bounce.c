#include "node/mule_bounce.h"

#include "base/hash.h"
#include "base/scan.h"
#include "mail/draft.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mule/parameters.h"

static bool is_success(const fate *outcome)
{
    return outcome->status[0] == '2';
}

bool fate_is_wanted(const fate *outcome)
{
    scanner events = {envelope_line_value(outcome->line, "NOTIFY"), 0};

    for (elem_octets event; (event = scan_between(&events, ",")).size > 0;) {
        if (octets_are(event, is_success(outcome) ? "SUCCESS" : "FAILURE"))
            return true;
    }
    return events.text.size == 0 && !is_success(outcome);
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
                          const GArray *fates, elem_time now)
{
    GString *address = g_string_new(NULL);

    g_string_append(out, "Content-Type: message/delivery-status\r\n\r\n");
    put_xtext(out, "Original-Envelope-Id", envelope_line_value(payload, "ENVID"));
    g_string_append_printf(out, "Reporting-MTA: dns; %s\r\n", domain);
    draft_date_header(out, "Arrival-Date", now);
    for (guint i = 0; i < fates->len; i++) {
        const fate *outcome = &g_array_index(fates, fate, i);

        put_xtext(g_string_append(out, "\r\n"), "Original-Recipient",
                  envelope_line_value(outcome->line, "ORCPT"));
        append_octets(g_string_assign(address, "rfc822; "), envelope_mailbox(outcome->line));
        draft_header(out, "Final-Recipient", octets_of_buffer(address));
        g_string_append_printf(out, "Action: %s\r\nStatus: %s\r\n",
                               is_success(outcome) ? "delivered" : "failed", outcome->status);
    }
    buffer_free(address);
}

static void append_envelope(GString *out, elem_octets payload, elem_octets returned)
{
    int priority;

    g_string_append(out, "<>");
    if (parameter_read_priority(envelope_line_value(payload, "MT-PRIORITY"), &priority))
        g_string_append_printf(out, " MT-PRIORITY=%d", priority);
    if (returned.size == envelope_mail(payload).size &&
        octets_begin(envelope_line_value(payload, "BODY"), "BINARY"))
        g_string_append(out, " BODY=BINARYMIME");
    else if (!text_is_ascii(returned))
        g_string_append(out, " BODY=8BITMIME");
    append_octets(g_string_append(out, "\r\n<"), envelope_mailbox(payload));
    g_string_append(out, ">\r\n\r\n");
}

GString *bounce_write(const char *domain, elem_octets payload, const GArray *fates, elem_time now)
{
    elem_octets mail = envelope_mail(payload);
    bool any_failed = false;

    for (guint i = 0; i < fates->len; i++)
        any_failed |= !is_success(&g_array_index(fates, fate, i));

    /* Airtime is dear, so the body goes back only where it was asked for. */
    bool full = any_failed && octets_are(envelope_line_value(payload, "RET"), "FULL");
    elem_octets returned = full ? mail : octets_of(mail.data, mail.size - header_body(mail).size);
    /* A boundary that depends on all of the mail will not stand in it. */
    size_t mark = (size_t)hash_octets((uint64_t)now.seconds, payload);
    GString *out = g_string_new(NULL);

    append_envelope(out, payload, returned);
    draft_date_header(out, "Date", now);
    g_string_append_printf(out, "From: Mail Delivery System <postmaster@%s>\r\n", domain);
    draft_header(out, "To", envelope_mailbox(payload));
    g_string_append_printf(out,
                           "Subject: Delivery status notification (%s)\r\nMessage-ID: <%zx@%s>\r\n"
                           "Auto-Submitted: auto-replied\r\nMIME-Version: 1.0\r\n",
                           any_failed ? "failure" : "success", mark, domain);
    draft_open_multipart(out, "multipart/report; report-type=delivery-status", mark);
    draft_next_part(out, mark);
    append_description(out, fates);
    draft_next_part(out, mark);
    append_status(out, domain, payload, fates, now);
    draft_next_part(out, mark);
    g_string_append_printf(out, "Content-Type: %s\r\n\r\n",
                           full ? "message/rfc822" : "text/rfc822-headers");
    append_octets(out, returned);
    draft_close_multipart(out, mark);
    return out;
}
