#include "impdump/report/totals_text.h"

#include "impdump/report/capture.h"
#include "impdump/report/standouts.h"
#include "lib/cli/terminal.h"

enum {
    MOST_ROWS = 40,
    KEY_WIDTH = 17,
    SUBJECT_WIDTH = 24,
    TO_THE_MINUTE = 16, /* characters of a time */
    TO_THE_SECOND = 19
};

static void tell_counts(GString *out, const json_t *totals)
{
    g_string_append(out, "Totals");

    bool any =
        tell_line(out, totals, "Transactions", "{transactions}, {transactions_answered} answered");

    any |= tell_line(
        out, totals, "Articles",
        "{articles}, {articles_cancelled} cancelled; further copies: {articles_duplicated}");
    if (json_object_get(totals, "smtp_mails") != NULL) {
        text_append_uint(begin_line(out, "By SMTP"),
                         json_array_size(json_object_get(totals, "smtp_mails")));
        any = true;
    }
    if (!tell_line(out, totals, "Mails", "{mails}, {mails_complete} of them whole in the input") &&
        !any)
        g_string_append(out, ": no mails, transactions or articles");
    if (member_integer(totals, "octets_sent") == 0)
        return;
    tell_line(out, totals, "Sent",
              "{pdus_sent} Data PDUs; {octets_sent} octets in all the senders' PDUs");
    tell_line(out, totals, "Repeats", "{pdus_repeated} Data PDUs, {octets_repeated} octets");
    g_string_append_printf(out, " (%.1f%% of the airtime)",
                           100.0 * (double)member_integer(totals, "octets_repeated") /
                               (double)member_integer(totals, "octets_sent"));
    tell_line(out, totals, "", "{seconds_repeated} s at {link_rate} bit/s");
}

static void append_time(GString *out, const json_t *object, const char *key, int length)
{
    char *time = g_strndup(member_text(object, key), (gsize)length);

    g_string_append(out, g_strdelimit(time, "T", ' '));
    g_free(time);
}

static void append_delay(GString *out, const json_t *row, const char *key)
{
    if (json_object_get(row, key) != NULL)
        g_string_append_printf(out, " %9.1f", member_real(row, key));
    else
        g_string_append_printf(out, " %9s", "-");
}

static void tell_left_out(GString *out, size_t count)
{
    if (count > MOST_ROWS)
        g_string_append_printf(out, "\n  and %zu more, which -T json has", count - MOST_ROWS);
}

static void tell_table(GString *out, const json_t *rows, const char *title, const char *key)
{
    bool has_repairs = json_object_get(json_array_get(rows, 0), "repair_requests") != NULL;

    if (json_array_size(rows) == 0)
        return;
    g_string_append_printf(out, "\n\n%-*s %6s %9s %7s%s %9s %9s", KEY_WIDTH, title, "Mails",
                           "Confirmed", "Waiting", has_repairs ? "   Repairs" : "", "Median s",
                           "95th s");
    for (size_t i = 0; i < MIN(json_array_size(rows), MOST_ROWS); i++) {
        const json_t *row = json_array_get(rows, i);
        size_t start = g_string_append_c(out, '\n')->len;

        append_json_value(g_string_append(out, "  "), json_object_get(row, key));
        pad_to(out, start, KEY_WIDTH);
        g_string_append_printf(out, " %6lld %9lld %7lld", member_integer(row, "mails"),
                               member_integer(row, "confirmed"), member_integer(row, "waiting"));
        if (has_repairs)
            g_string_append_printf(out, " %9lld", member_integer(row, "repair_requests"));
        append_delay(out, row, "delay_median");
        append_delay(out, row, "delay_p95");
    }
    tell_left_out(out, json_array_size(rows));
}

static void tell_standouts(GString *out, const json_t *receivers)
{
    for (weakness kind = 0; kind < WEAKNESSES; kind++) {
        standout worst = standout_find(receivers, kind);

        if (worst.row != NULL) {
            g_string_append_printf(out, "\n  %-18s", weakness_label(kind));
            standout_append(out, &worst);
        }
    }
}

static void tell_silences(GString *out, const json_t *silences)
{
    if (json_array_size(silences) > 0)
        g_string_append(out, "\n\nSilences (UTC)");
    for (size_t i = 0; i < MIN(json_array_size(silences), MOST_ROWS); i++) {
        const json_t *silence = json_array_get(silences, i);

        g_string_append_printf(out, "\n  %-*s", KEY_WIDTH - 1, member_text(silence, "id"));
        append_time(out, silence, "from", TO_THE_SECOND);
        append_time(g_string_append(out, " to "), silence, "to", TO_THE_SECOND);
        tell(out, silence, ", {transfers} unanswered");
    }
    tell_left_out(out, json_array_size(silences));
}

static void tell_inversions(GString *out, const json_t *inversions)
{
    if (json_array_size(inversions) > 0)
        g_string_append(out, "\n\nWarning: sent at a lower P_MUL priority than routine mail "
                             "(0 is the highest)");
    for (size_t i = 0; i < MIN(json_array_size(inversions), MOST_ROWS); i++) {
        const json_t *mail = json_array_get(inversions, i);

        tell(out, mail, "\n  {precedence_name} in frame {frame} had priority {priority}");
        tell(out, json_object_get(mail, "outranked_by"),
             "; {precedence_name} in frame {frame} had {priority}");
    }
    tell_left_out(out, json_array_size(inversions));
}

static void tell_failed_mail(GString *out, const json_t *mail)
{
    const json_t *missing = json_object_get(mail, "unconfirmed_by");
    const json_t *bounces = json_object_get(mail, "bounces");
    const json_t *who = json_array_size(bounces) > 0 ? bounces : missing;
    size_t start = g_string_append_c(out, '\n')->len;

    tell(out, mail, "  {frame}");
    pad_to(out, start, 9);
    append_time(g_string_append_c(out, ' '), mail, "time", TO_THE_MINUTE);
    pad_to(out, start, 28);
    if (json_array_size(bounces) > 0 || !tell(out, mail, "{brief}"))
        g_string_append(out, "bounced");
    pad_to(out, start, 37);
    if (who == bounces)
        tell(out, json_array_get(who, 0), "{recipient}");
    else if (json_array_size(who) > 0)
        append_json_value(out, json_array_get(who, 0));
    if (json_array_size(who) > 1)
        g_string_append_printf(out, " +%zu", json_array_size(who) - 1);
    pad_to(out, start, 52);
    text_abridge(g_string_append_c(out, ' '), octets_of_string(member_text(mail, "subject")),
                 TEXT_DISPLAY, SUBJECT_WIDTH);
}

static void tell_attention(GString *out, const json_t *totals)
{
    const json_t *listed = json_object_get(totals, "first_failed");
    json_int_t failed = member_integer(totals, "mails_failed");

    if (json_object_get(totals, "mails_failed") == NULL)
        return;
    g_string_append_c(out, '\n');
    /* Files of mail show bounces, and nothing else of delivery. */
    if (member_integer(totals, "octets_sent") > 0)
        tell(out, totals,
             "\nDelivery: {mails_confirmed} confirmed, {mails_partial} partial, "
             "{mails_unconfirmed} unconfirmed, {mails_bounced} bounced");
    if (member_integer(totals, "mails_waiting") > 0)
        tell(out, totals,
             "\nStill waiting when the capture ends, and not counted as failed: {mails_waiting}");
    if (member_integer(totals, "mails_in_doubt") > 0)
        tell(out, totals, "\nIn doubt, because of frames that were not read: {mails_in_doubt}");
    if (failed == 0)
        return;
    tell(out, totals, "\nFailed: {mails_failed}");
    if ((size_t)failed > json_array_size(listed))
        g_string_append_printf(out, ", of which these are the first %zu; --failed lists all",
                               json_array_size(listed));
    g_string_append(out, "\n  Frame   Sent (UTC)        Delivery Concerns        Subject");
    for (size_t i = 0; i < json_array_size(listed); i++)
        tell_failed_mail(out, json_array_get(listed, i));
}

void tell_totals(GString *out, const json_t *totals)
{
    const json_t *receivers = json_object_get(totals, "receivers");

    tell_beside_mails(out, totals);
    tell_counts(out, totals);
    tell_capture_notes(out, totals);
    tell_line(out, totals, "Filter", "{filter}");
    tell_line(out, totals, "Left out", "{left_out}, which the totals do not count");
    tell_table(out, json_object_get(totals, "priorities"), "P_MUL priority", "priority");
    tell_table(out, receivers, "Receiver", "id");
    tell_standouts(out, receivers);
    tell_silences(out, json_object_get(totals, "silences"));
    tell_inversions(out, json_object_get(totals, "precedence_inversions"));
    tell_attention(out, totals);
}
