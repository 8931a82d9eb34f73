#include "node/mule_relay.h"

#include "base/calendar.h"
#include "base/lines.h"
#include "mail/date.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mule/parameters.h"
#include "node/smtp_gateway.h"

enum {
    MOST_HOPS = 100,         /* RFC 5321 section 6.3 */
    MOST_OVERDUE = 999999999 /* seconds, by RFC 2852 section 4 */
};

/* One payload that is split among its hops: the mail, or a report on it. */
typedef struct splitting {
    const mule_relay *relay;
    elem_octets payload;
    elem_octets received; /* the header to add; empty for a report */
    deliver_by deadline;
    bool has_return_path;
    GArray *results;
    guint first;          /* of the results that are this payload's */
    GHashTable *gateways; /* the smtp_gateway for each SMTP hop that has come up */
    GArray *fates;        /* those to report */
    size_t unreported;
} splitting;

/* Where a recipient belongs. With neither a hop nor `is_local`, the relay does not know. */
typedef struct destination {
    const char *hop;
    bool is_local;
    bool is_user;
} destination;

static bool next_recipient(elem_octets payload, size_t end, size_t *offset, elem_octets *line)
{
    *offset = text_line_at(payload, *offset).next;
    if (*offset < end)
        *line = octets_at(payload, text_line_at(payload, *offset).content);
    return *offset < end;
}

/* Quotes and backslashes are no part of a user's name (RFC 5321 section 4.1.2). */
static GString *unquote(elem_octets user)
{
    GString *plain = g_string_new(NULL);

    for (size_t i = 0; i < user.size; i++) {
        if (user.data[i] == '"')
            continue;
        i += user.data[i] == '\\' && i + 1 < user.size;
        g_string_append_c(plain, (char)user.data[i]);
    }
    return plain;
}

size_t mailbox_domain_at(elem_octets mailbox)
{
    size_t at = mailbox.size;

    while (at > 0 && mailbox.data[at - 1] != '@')
        at--;
    return at;
}

static destination locate(const mule_relay *relay, elem_octets line)
{
    elem_octets mailbox = envelope_mailbox(line);
    size_t at = mailbox_domain_at(mailbox);
    elem_octets domain = at > 0 ? octets_from(mailbox, at) : NO_OCTETS;
    GString *name = unquote(at > 0 ? octets_of(mailbox.data, at - 1) : mailbox);
    destination found = {.hop = routes_find(relay->routes, mailbox),
                         .is_user = text_keyword(octets_of_buffer(name), relay->users) >= 0 ||
                                    octets_are(octets_of_buffer(name), "postmaster")};

    append_octets(g_string_append_c(name, '@'), domain);
    if (found.hop == NULL)
        found.hop = routes_find(relay->routes, octets_of_buffer(name));
    found.is_local = found.hop == NULL && (at == 0 || octets_are(domain, relay->domain));
    if (found.hop == NULL && !found.is_local)
        found.hop = routes_find(relay->routes, domain);
    if (found.hop == NULL && !found.is_local)
        found.hop = routes_find(relay->routes, octets_of_string(DEFAULT_ROUTE));
    buffer_free(name);
    return found;
}

/* RFC 8494 section 3, step 3. */
static bool is_responsible_for_any(const mule_relay *relay, elem_octets payload)
{
    size_t end = envelope_find(payload, true).end;
    bool found = relay->is_responsible;
    elem_octets line;

    for (size_t offset = 0; !found && next_recipient(payload, end, &offset, &line);) {
        destination way = locate(relay, line);

        found = way.is_local || way.hop != NULL;
    }
    return found;
}

static bool has_looped(elem_octets mail)
{
    mail_header header;
    size_t hops = 0;

    for (size_t offset = 0; header_next(mail, &offset, &header);)
        hops += octets_are(header.name, "Received");
    return hops >= MOST_HOPS;
}

static bool is_late(const splitting *work)
{
    return work->deadline.is_present && work->deadline.seconds <= work->relay->held;
}

/* What fails for every recipient, if anything does. */
static fate find_obstacle(const splitting *work)
{
    if (has_looped(envelope_mail(work->payload)))
        return (fate){FATE_FAILED, NO_OCTETS, "5.4.6", "the mail goes round in a loop"};
    /* RFC 2852 sections 4 and 4.1.3. */
    if (work->deadline.returns && work->deadline.seconds <= 0)
        return (fate){FATE_FAILED, NO_OCTETS, "5.5.4", "BY in mode R needs a time ahead"};
    if (work->deadline.returns && is_late(work))
        return (fate){FATE_FAILED, NO_OCTETS, "5.4.7", "the delivery time has expired"};
    return (fate){.kind = FATE_PASSED_ON};
}

/* NULL unless the hop is an SMTP server. */
static const char *const *lacking_at(const mule_relay *relay, const char *hop)
{
    return hop != NULL && relay->smtp_hops != NULL ? g_hash_table_lookup(relay->smtp_hops, hop)
                                                   : NULL;
}

static fate pass_on(const splitting *work, const char *hop, elem_octets line)
{
    const char *const *lacking = lacking_at(work->relay, hop);
    fate outcome = {.kind = FATE_PASSED_ON};

    if (lacking != NULL && !g_hash_table_contains(work->gateways, hop)) {
        smtp_gateway gateway = smtp_gateway_for(work->payload, lacking);

        g_hash_table_insert(work->gateways, g_strdup(hop), g_memdup2(&gateway, sizeof gateway));
    }
    if (lacking != NULL)
        outcome = smtp_gateway_decide(g_hash_table_lookup(work->gateways, hop), line);
    /* RFC 2852 section 4.1.4. */
    if (work->deadline.traces && outcome.kind < FATE_TRACED)
        return (fate){FATE_TRACED, line, "2.0.0", "relayed"};
    return outcome;
}

static fate decide(const splitting *work, elem_octets line, destination way)
{
    if (path_read(line).fault != NULL || envelope_mailbox(line).size == 0)
        return (fate){FATE_FAILED, line, "5.1.3", "the address is malformed"};
    if (way.hop != NULL)
        return pass_on(work, way.hop, line);
    if (!way.is_local)
        return (fate){FATE_FAILED, line, "5.4.4", "there is no route"};
    return way.is_user ? (fate){FATE_DELIVERED, line, "2.0.0", "delivered"}
                       : (fate){FATE_FAILED, line, "5.1.1", "there is no such user"};
}

static void note_fate(splitting *work, fate outcome)
{
    if (work->has_return_path && fate_is_asked_for(&outcome))
        g_array_append_val(work->fates, outcome);
    else
        work->unreported += outcome.kind == FATE_FAILED;
}

static void append_time_left(GString *out, deliver_by request, int64_t held)
{
    text_append_int(g_string_append(out, "BY="), MAX(request.seconds - held, -MOST_OVERDUE));
    g_string_append(g_string_append(out, request.returns ? ";R" : ";N"), request.traces ? "T" : "");
}

static void append_parameter(GString *out, const splitting *work, elem_octets line,
                             const envelope_parameter *parameter)
{
    uint64_t size;

    if (octets_are(parameter->keyword, "SIZE") && text_to_uint(parameter->value, &size))
        text_append_uint(g_string_append(out, "SIZE="), size + work->received.size);
    else if (octets_are(parameter->keyword, "BY") && work->deadline.is_present)
        append_time_left(out, work->deadline, work->relay->held);
    else if (octets_are(octets_at(line, parameter->at), "BODY=BINARYMIME"))
        g_string_append(out, "BODY=BINARY");
    else
        append_octets(out, octets_at(line, parameter->at));
}

/* The sender's line, with the SIZE that the mail has grown to and the time that it has left. */
static GString *begin_payload(const splitting *work)
{
    elem_octets line = octets_at(work->payload, text_line_at(work->payload, 0).content);
    size_t offset = path_read(line).end;
    GString *out = buffer_of(octets_of(line.data, offset));
    envelope_parameter parameter;

    while (envelope_next_parameter(line, &offset, &parameter))
        append_parameter(g_string_append_c(out, ' '), work, line, &parameter);
    return g_string_append(out, "\r\n");
}

static GString *payload_for(const splitting *work, const char *hop)
{
    for (guint i = work->first; i < work->results->len; i++) {
        if (g_strcmp0(g_array_index(work->results, relayed, i).hop, hop) == 0)
            return g_array_index(work->results, relayed, i).payload;
    }

    relayed made = {hop, begin_payload(work), NULL, payload_priority(work->payload),
                    work->received.size == 0};

    g_array_append_val(work->results, made);
    return made.payload;
}

static void finish_result(const splitting *work, relayed *result)
{
    const char *const *lacking = lacking_at(work->relay, result->hop);

    append_octets(g_string_append(result->payload, "\r\n"), work->received);
    append_octets(result->payload, envelope_mail(work->payload));
    if (lacking != NULL) {
        smtp_gateway gateway = smtp_gateway_for(octets_of_buffer(result->payload), lacking);

        smtp_gateway_append(result->commands = g_string_new(NULL), &gateway);
    }
}

static void split(splitting *work, elem_octets payload, elem_octets received)
{
    size_t end = envelope_find(payload, true).end;
    elem_octets line;

    work->payload = payload;
    work->received = received;
    work->deadline = payload_deliver_by(payload);
    work->has_return_path = has_return_path(payload);
    work->first = work->results->len;
    g_hash_table_remove_all(work->gateways);

    fate obstacle = find_obstacle(work);

    for (size_t offset = 0; next_recipient(payload, end, &offset, &line);) {
        destination way = locate(work->relay, line);
        fate outcome = obstacle.kind == FATE_FAILED ? obstacle : decide(work, line, way);

        outcome.line = line;
        if (outcome.kind != FATE_FAILED)
            text_append_lines(payload_for(work, way.hop), line, "", "\r\n");
        if (outcome.kind != FATE_FAILED && is_late(work))
            note_fate(work, (fate){FATE_DELAYED, line, "4.4.7", "the delivery time has expired"});
        note_fate(work, outcome);
    }
    for (guint i = work->first; i < work->results->len; i++)
        finish_result(work, &g_array_index(work->results, relayed, i));
}

static void clear_result(gpointer result)
{
    buffer_free(((relayed *)result)->payload);
    buffer_free(((relayed *)result)->commands);
}

GArray *relay_step(const mule_relay *relay, elem_octets payload, elem_time now,
                   relay_losses *losses)
{
    GArray *results = g_array_new(FALSE, FALSE, sizeof(relayed));

    g_array_set_clear_func(results, clear_result);
    *losses = (relay_losses){.is_discarded = !is_responsible_for_any(relay, payload)};
    if (losses->is_discarded)
        return results;

    splitting work = {.relay = relay,
                      .results = results,
                      .gateways = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                      .fates = g_array_new(FALSE, FALSE, sizeof(fate))};
    elem_time arrival = {now.seconds - relay->held, now.nanoseconds};
    calendar_time utc = calendar_from_time(arrival);
    GString *received = g_string_new(NULL);

    g_string_printf(received, "Received: by %s with MULE;\r\n ", relay->domain);
    date_append(received, &utc);
    split(&work, payload, octets_of_buffer(g_string_append(received, "\r\n")));
    if (work.fates->len > 0) {
        GString *report = bounce_write(relay->domain, payload, work.fates, arrival, now);

        /* It has the null path, so nothing is reported about it in turn. */
        split(&work, octets_of_buffer(report), NO_OCTETS);
        buffer_free(report);
    }
    losses->unreported = work.unreported;
    buffer_free(received);
    g_array_unref(work.fates);
    g_hash_table_destroy(work.gateways);
    return results;
}
