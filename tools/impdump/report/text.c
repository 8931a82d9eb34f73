#include "impdump/report/text.h"

#include "base/calendar.h"
#include "impdump/print/values.h"
#include "impdump/report/totals_text.h"
#include "lib/cli/terminal.h"

static void tell_destination(GString *out, const json_t *node, bool complete)
{
    const char *state = member_text(node, "state");

    tell_line(out, node, "Destination", "{id}: ");
    if (tell(out, node, "acknowledged after {delay} s, in frame {frame}") ||
        tell(out, node, "acknowledged in frame {frame}, by a clock that is behind the sender's"))
        return;
    if (strcmp(state, "implied") == 0)
        g_string_append(out, "acknowledged, says the sender");
    else if (!tell(out, node, "not acknowledged, still lacks {lacks}"))
        g_string_append(out, "silent, never acknowledged");
    if (complete && strcmp(state, "implied") != 0)
        g_string_append(out, ", though all of it was sent");
}

static void tell_x400(GString *out, const json_t *mail)
{
    const json_t *entry;
    size_t i;

    tell_line(out, mail, "Mapped from", "X.400 {x400}");
    tell_line(out, mail, "Signed", "{signed}");
    tell_line(out, mail, "X.400 route", "{route}");
    json_array_foreach (json_object_get(mail, "reported"), i, entry) {
        tell(begin_line(out, "Reported"), entry, "{recipient}");
        tell(out, entry, ": {action}");
        tell(out, entry, ", {status}");
        tell_line(out, entry, "", "{diagnostic}");
    }
    json_array_foreach (json_object_get(mail, "in_x400"), i, entry) {
        tell_line(out, entry, i == 0 ? "In X.400" : "", "{given}");
        tell(out, entry, " for {recipient}");
        tell_line(out, entry, "", "  becomes {becomes}");
    }
}

static void tell_bounces(GString *out, const json_t *mail)
{
    const json_t *bounce;
    size_t i;

    json_array_foreach (json_object_get(mail, "bounces"), i, bounce) {
        if (!tell(begin_line(out, "Bounced"), bounce, "{recipient}"))
            g_string_append(out, "an unnamed recipient");
        g_string_append(out, ": failed");
        tell(out, bounce, ", {status}");
        tell(out, bounce, ", says frame {frame}");
        tell_line(out, bounce, "", "{diagnostic}");
    }
}

static void tell_late_bounce(GString *out, const json_t *record)
{
    tell(out, record, "Transfer {index}: bounced, after its account was closed");
    tell_bounces(out, record);
}

static void tell_delivery(GString *out, const json_t *mail)
{
    const char *ending = member_text(mail, "ending");

    if (tell(out, mail, "Message {message_id} of {source_id}, frame {frame}: {verdict}"))
        tell_line(out, mail, "Sent", "{time}, as mule.stream {index}");
    else if (!tell(out, mail, "Mail: {delivery}"))
        tell(out, mail, "Mail: {outcome}");
    tell_line(out, mail, "Unconfirmed", "{unconfirmed_by}");
    if (member_is_true(mail, "waiting"))
        g_string_append(begin_line(out, "Waiting"),
                        "the transfer is still open when the capture ends");
    else if (*ending != '\0')
        g_string_append_printf(begin_line(out, "Over"), "the transfer %s%s",
                               strcmp(ending, "quiet") == 0       ? "went "
                               : strcmp(ending, "discarded") == 0 ? "was "
                                                                  : "",
                               ending);
    if (member_is_true(mail, "unlisted"))
        g_string_append(begin_line(out, "Caution"),
                        "no Address PDU was captured, so not every destination may be known");
    if (member_is_true(mail, "in_doubt"))
        g_string_append(begin_line(out, "Caution"),
                        "what it lacks may be in frames that could not be read");
    tell_bounces(out, mail);
}

static void tell_precedence(GString *out, const json_t *mail)
{
    if (!tell_line(out, mail, "Precedence", "{precedence_name}"))
        tell_line(out, mail, "Precedence", "{precedence}");
    if (!tell_line(out, mail, "For copies", "precedence {copy_precedence_name}"))
        tell_line(out, mail, "For copies", "precedence {copy_precedence}");
}

static void tell_mail(GString *out, const json_t *mail)
{
    const json_t *recipients = json_object_get(mail, "recipients");
    const json_t *destinations = json_object_get(mail, "destinations");

    tell_delivery(out, mail);
    if (!tell_line(out, mail, "From", "{sender}"))
        tell_line(out, mail, "Content type", "{content_type}");
    for (size_t i = 0; i < json_array_size(recipients); i++)
        append_json_value(begin_line(out, i == 0 ? "To" : ""), json_array_get(recipients, i));
    tell_line(out, mail, "Subject", "{subject}");
    tell_line(out, mail, "Reports on", "the mail in frame {reports_on_frame}");
    tell_x400(out, mail);
    tell_precedence(out, mail);
    if (tell_line(out, mail, "Priority", "P_MUL {priority}"))
        tell(out, mail, ", MT-PRIORITY {mt_priority}");
    else
        tell_line(out, mail, "Priority", "MT-PRIORITY {mt_priority}");
    tell_line(out, mail, "Size", "{size} octets, {compressed_size} compressed");
    if (json_object_get(mail, "frame") != NULL)
        tell_line(out, mail, "In capture", "{outcome}");
    if (tell_line(out, mail, "Data PDUs",
                  "{pdus_sent} seen, {pdus_repeated} repeated, {pdus_damaged} damaged"))
        tell(out, mail, "; the message takes {pdus}");
    tell_line(out, mail, "Lost", "{lost} (asked for or sent again)");
    tell_line(out, mail, "Missing",
              member_is_true(mail, "in_doubt") ? "{missing} (not among the frames that were read)"
                                               : "{missing} (never seen)");
    tell_line(out, mail, "Cut", "{cut} (cut by the snap length)");
    for (size_t i = 0; i < json_array_size(destinations); i++)
        tell_destination(out, json_array_get(destinations, i),
                         strcmp(member_text(mail, "outcome"), "complete") == 0);
}

static void tell_route(GString *out, const char *label, const json_t *stamps)
{
    elem_time before;
    bool timed = false;

    for (size_t i = 0; i < json_array_size(stamps); i++) {
        const json_t *stamp = json_array_get(stamps, i);
        size_t start = begin_line(out, i == 0 ? label : "")->len;
        elem_time now;

        tell(out, stamp, "{action}");
        pad_to(out, start, 12);
        tell(out, stamp, "{mpm}");
        pad_to(out, start, 27);
        tell(out, stamp, " {time}");
        if (!calendar_parse_rfc3339(octets_of_string(member_text(stamp, "time")), &now))
            continue;
        if (timed)
            g_string_append_printf(out, " %+.10g s",
                                   (double)(now.seconds - before.seconds) +
                                       (now.nanoseconds - before.nanoseconds) / 1e9);
        before = now;
        timed = true;
    }
}

static void tell_transaction(GString *out, const json_t *transaction)
{
    const json_t *request = json_object_get(transaction, "request");
    const json_t *reply = json_object_get(transaction, "reply");

    if (!tell(out, request, "{operation} {transaction}"))
        tell(out, reply, "Request {reference}, not seen");
    tell(out, request, " for {reference}");
    tell(out, request, " from {mpm}");
    tell(out, request, " to {to}");
    tell(out, request, ", frame {frame}");
    tell(out, transaction, ": {outcome}");
    tell_route(out, "Route", transaction_route(transaction));
    if (tell_line(out, reply, "Reply", "{operation} {transaction}")) {
        tell(out, reply, ", frame {frame}");
        tell(out, reply, ": {error_string}");
        tell(out, reply, " (class {error_class})");
        tell(out, reply, ", after {response_time} s");
    }
    tell_route(out, "Route back", json_object_get(reply, "trace"));
}

void report_tell(GString *out, const json_t *record)
{
    const char *type = member_text(record, "type");

    if (strcmp(type, "totals") == 0)
        tell_totals(out, record);
    else if (strcmp(type, "late_bounce") == 0)
        tell_late_bounce(out, record);
    else
        (strcmp(type, "mail") == 0 ? tell_mail : tell_transaction)(out, record);
    g_string_append(out, strcmp(type, "totals") == 0 ? "\n" : "\n\n");
}
