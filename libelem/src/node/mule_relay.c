#include "node/mule_relay.h"

#include "base/calendar.h"
#include "base/lines.h"
#include "mail/date.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mule/parameters.h"
#include "node/mule_bounce.h"

enum {
    MOST_HOPS = 100 /* RFC 5321 section 6.3 */
};

typedef struct step {
    const mule_relay *relay;
    elem_time now;
    GArray *results;
    GArray *fates; /* those to report */
    size_t lost;
} step;

static bool has_looped(elem_octets mail)
{
    mail_header header;
    size_t hops = 0;

    for (size_t offset = 0; header_next(mail, &offset, &header);)
        hops += octets_are(header.name, "Received");
    return hops >= MOST_HOPS;
}

/* Sets `hop`, and returns a fate without a status, if the recipient is passed on. */
static fate decide(const mule_relay *relay, elem_octets line, const char **hop)
{
    elem_octets mailbox = envelope_mailbox(line);
    size_t at = mailbox.size;

    while (at > 0 && mailbox.data[at - 1] != '@')
        at--;

    elem_octets domain = octets_from(mailbox, at);
    elem_octets user = at > 0 ? octets_of(mailbox.data, at - 1) : mailbox;

    if (path_read(line).fault != NULL || mailbox.size == 0)
        return (fate){line, "5.1.3", "the address is malformed"};
    *hop = routes_find(relay->routes, mailbox);
    if (*hop == NULL && (at == 0 || octets_are(domain, relay->domain)))
        return text_keyword(user, relay->users) >= 0 || octets_are(user, "postmaster")
                   ? (fate){line, "2.0.0", "delivered"}
                   : (fate){line, "5.1.1", "there is no such user"};
    *hop = *hop != NULL ? *hop : routes_find(relay->routes, domain);
    *hop = *hop != NULL ? *hop : routes_find(relay->routes, octets_of_string(DEFAULT_ROUTE));
    return *hop != NULL ? (fate){line, NULL, NULL} : (fate){line, "5.4.4", "there is no route"};
}

/* The sender's line as it came, but for a SIZE that has grown. */
static GString *begin_payload(elem_octets payload, size_t growth)
{
    elem_octets line = octets_at(payload, text_line_at(payload, 0).content);
    elem_octets digits = envelope_line_value(payload, "SIZE");
    GString *out = g_string_new(NULL);
    uint64_t size;

    if (text_to_uint(digits, &size)) {
        append_octets(out, octets_of(line.data, span_of(line, digits).offset));
        text_append_uint(out, size + growth);
        line = octets_from(line, span_end(span_of(line, digits)));
    }
    append_octets(out, line);
    return g_string_append(out, "\r\n");
}

static GString *payload_for(const step *work, guint first, const char *hop, elem_octets payload,
                            size_t growth)
{
    for (guint i = first; i < work->results->len; i++) {
        if (g_strcmp0(g_array_index(work->results, relayed, i).hop, hop) == 0)
            return g_array_index(work->results, relayed, i).payload;
    }

    relayed made = {hop, begin_payload(payload, growth), payload_priority(payload), growth == 0};

    g_array_append_val(work->results, made);
    return made.payload;
}

static void split(step *work, elem_octets payload, elem_octets received)
{
    envelope found = envelope_find(payload, true);
    elem_octets mail = octets_from(payload, found.content);
    bool may_report = path_read(payload).fault == NULL && envelope_mailbox(payload).size > 0;
    bool looped = has_looped(mail);
    guint first = work->results->len;

    for (size_t offset = text_line_at(payload, 0).next; offset < found.end;
         offset = text_line_at(payload, offset).next) {
        elem_octets line = octets_at(payload, text_line_at(payload, offset).content);
        const char *hop = NULL;
        fate outcome = looped ? (fate){line, "5.4.6", "the mail goes round in a loop"}
                              : decide(work->relay, line, &hop);
        bool failed = outcome.status != NULL && outcome.status[0] != '2';

        if (!failed)
            text_append_lines(payload_for(work, first, hop, payload, received.size), line, "",
                              "\r\n");
        if (outcome.status != NULL && may_report && fate_is_wanted(&outcome))
            g_array_append_val(work->fates, outcome);
        else
            work->lost += failed;
    }
    for (guint i = first; i < work->results->len; i++) {
        GString *out = g_string_append(g_array_index(work->results, relayed, i).payload, "\r\n");

        append_octets(out, received);
        append_octets(out, mail);
    }
}

static void clear_result(gpointer result)
{
    buffer_free(((relayed *)result)->payload);
}

GArray *relay_step(const mule_relay *relay, elem_octets payload, elem_time now, size_t *lost)
{
    step work = {relay, now, g_array_new(FALSE, FALSE, sizeof(relayed)),
                 g_array_new(FALSE, FALSE, sizeof(fate)), 0};
    GString *received = g_string_new(NULL);
    calendar_time utc = calendar_from_time(now);

    g_array_set_clear_func(work.results, clear_result);
    g_string_printf(received, "Received: by %s with MULE;\r\n ", relay->domain);
    date_append(received, &utc);
    split(&work, payload, octets_of_buffer(g_string_append(received, "\r\n")));
    if (work.fates->len > 0) {
        GString *report = bounce_write(relay->domain, payload, work.fates, now);

        /* It has the null path, so nothing is reported about it in turn. */
        split(&work, octets_of_buffer(report), NO_OCTETS);
        buffer_free(report);
    }
    *lost = work.lost;
    buffer_free(received);
    g_array_unref(work.fates);
    return work.results;
}
