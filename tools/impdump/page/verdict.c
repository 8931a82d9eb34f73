#include "impdump/page/verdict.h"

#include "impdump/page/markup.h"
#include "impdump/report/capture.h"
#include "impdump/report/standouts.h"

#include <inttypes.h>

static uint64_t count_of(const json_t *totals, const char *key)
{
    return (uint64_t)member_integer(totals, key);
}

static GString *begin_clause(GString *out, size_t start)
{
    return g_string_append(out, out->len > start ? "; " : "");
}

static void append_share(GString *out, uint64_t part, uint64_t whole, const char *noun,
                         const char *what)
{
    text_append_uint(out, part);
    text_append_count(g_string_append(out, " of "), whole, noun);
    g_string_append(out, what);
}

static void append_mails(GString *out, const json_t *totals)
{
    uint64_t mails = count_of(totals, "mails");
    uint64_t failed = count_of(totals, "mails_failed");
    uint64_t bounced = count_of(totals, "mails_bounced");

    if (failed > 0)
        append_share(out, failed, mails, "mail",
                     bounced == failed ? " bounced"
                     : bounced > 0     ? " bounced or went unconfirmed"
                                       : " went unconfirmed");
    else if (json_object_get(totals, "mails_confirmed") != NULL)
        append_share(out, count_of(totals, "mails_confirmed"), mails, "mail", " confirmed");
    else
        text_append_count(out, mails, "mail");
    if (count_of(totals, "mails_waiting") > 0)
        tell(out, totals, ", {mails_waiting} still waiting");
}

void verdict_append_headline(GString *out, const json_t *totals, const page_facts *facts)
{
    uint64_t transactions = count_of(totals, "transactions");
    size_t by_smtp = json_array_size(json_object_get(totals, "smtp_mails"));
    size_t start = out->len;

    if (count_of(totals, "mails") > 0)
        append_mails(out, totals);
    if (facts->transactions_failed > 0)
        append_share(begin_clause(out, start), facts->transactions_failed, transactions,
                     "transaction", " failed or went unanswered");
    else if (transactions > 0)
        append_share(begin_clause(out, start), transactions, transactions, "transaction",
                     " succeeded");
    if (count_of(totals, "articles") > 0)
        text_append_count(begin_clause(out, start), count_of(totals, "articles"), "article");
    if (by_smtp > 0) {
        text_append_count(begin_clause(out, start), by_smtp, "mail");
        g_string_append(out, " offered by SMTP");
    }
    if (out->len == start)
        g_string_append(out, "No mails, transactions or articles");
}

static void append_figures(GString *out, const json_t *totals)
{
    static const char *const figures[][2] = {
        {"mails_confirmed", "confirmed by every receiver"},
        {"mails_partial", "confirmed by some"},
        {"mails_unconfirmed", "confirmed by none"},
        {"mails_bounced", "bounced"},
    };

    g_string_append(out, "<dl class=figures>");
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        g_string_append_printf(out, "<div><dt>%s</dt><dd>%" PRIu64 "</dd></div>", figures[i][1],
                               count_of(totals, figures[i][0]));
    g_string_append_printf(
        out, "<div><dt>of the airtime in repeats</dt><dd>%.0f%%</dd></div></dl>\n",
        100 * member_real(totals, "octets_repeated") / member_real(totals, "octets_sent"));
}

/* Each line becomes an item. */
static void append_list(GString *out, const char *class, GString *lines)
{
    elem_octets all = octets_of_buffer(lines);

    if (text_trim(all).size > 0)
        g_string_append_printf(out, "<ul class=%s>\n", class);
    for (size_t offset = 0, end; offset < all.size; offset = end + 1) {
        end = octets_find(all, offset, '\n');

        elem_octets line = text_trim(octets_at(all, span_between(offset, end)));

        if (line.size > 0)
            g_string_append(markup_text(g_string_append(out, "<li>"), line), "</li>\n");
    }
    g_string_append(out, text_trim(all).size > 0 ? "</ul>\n" : "");
    buffer_free(lines);
}

static GString *standouts_of(const json_t *totals)
{
    GString *lines = g_string_new(NULL);
    const json_t *silences = json_object_get(totals, "silences");

    for (weakness kind = 0; kind < WEAKNESSES; kind++) {
        standout worst = standout_find(json_object_get(totals, "receivers"), kind);

        if (worst.row != NULL) {
            g_string_append_printf(lines, "\n%s \xe2\x80\x93 ", weakness_label(kind));
            standout_append(lines, &worst);
        }
    }
    if (json_array_size(silences) > 0) {
        text_append_count(g_string_append(lines, "\n"), json_array_size(silences), "silence");
        g_string_append(lines, ", in which a receiver left several mails in a row unanswered");
    }
    return lines;
}

static GString *cautions_of(const json_t *totals, const page_facts *facts)
{
    GString *lines = buffer_of(octets_of_buffer(facts->complaints));

    tell(lines, totals, "\nThe page covers only what this filter chose: {filter}");
    if (facts->only_failed)
        g_string_append(lines, "\nOnly what failed is listed. The figures cover everything.");
    if (facts->errors > 0) {
        text_append_count(g_string_append(lines, "\nThe input has "), facts->errors, "error");
        g_string_append(lines, ", so something could not be read or is missing");
    }
    tell(lines, totals, "\nIn doubt, because of frames that were not read: {mails_in_doubt}");
    tell_capture_notes(lines, totals);
    return lines;
}

void verdict_append_details(GString *out, const json_t *totals, const page_facts *facts)
{
    bool has_transfers = count_of(totals, "octets_sent") > 0;

    if (has_transfers)
        append_figures(out, totals);
    append_list(out, "caution", cautions_of(totals, facts));
    append_list(out, "standouts", standouts_of(totals));
    if (has_transfers && count_of(totals, "mails_confirmed") < count_of(totals, "mails"))
        g_string_append(out,
                        "<p class=note>Unconfirmed does not mean lost. A receiver that keeps "
                        "radio silence may have the mail. One that still waits when the capture "
                        "ends has not failed.</p>\n");
    else if (!has_transfers && count_of(totals, "mails") > 0)
        g_string_append(out, "<p class=note>Files of mail show bounces, and nothing else of "
                             "delivery.</p>\n");
}
