#include "impdump/report/news_print.h"

#include "impdump/print/values.h"
#include "impdump/report/record.h"
#include "lib/cli/output.h"
#include "lib/cli/terminal.h"

#include <stdlib.h>

enum {
    DEEPEST_INDENT = 16 /* levels of a thread */
};

static void append_json(GString *out, const json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENSURE_ASCII);

    g_string_append(out, text);
    free(text);
}

static void print_as_json(report_news *news, const char *name)
{
    json_t *line = json_pack("{s:i, s:s, s:s, s:[]}", "version", JSON_VERSION, "type", "newsgroup",
                             "name", name, "articles");
    GString *out = output_buffer();
    const char *comma = "";

    append_json(out, line);
    g_string_truncate(out, out->len - strlen("]}"));
    for (json_t *article; (article = report_news_next_article(news)) != NULL; comma = ",") {
        append_json(g_string_append(output_buffer(), comma), article);
        json_decref(article);
        output_pace();
    }
    g_string_append(output_buffer(), "]}\n");
    json_decref(line);
}

/* What stands in place of a thread's root that is not listed; otherwise NULL. */
static const char *heading_of(const json_t *article)
{
    if (member_is_true(article, "root_left_out"))
        return "\n  (replies to {thread}, which the filter left out)";
    return member_is_true(article, "root_absent") ? "\n  (replies to {thread}, which is not here)"
                                                  : NULL;
}

static GString *begin_article_line(GString *out, const json_t *article, size_t more)
{
    json_int_t depth = member_integer(article, "depth") + (heading_of(article) != NULL);

    g_string_append_c(out, '\n');
    pad_to(out, out->len, 2 * (size_t)MIN(depth, DEEPEST_INDENT) + more);
    return out;
}

static void tell_article(GString *out, const json_t *article)
{
    static const char *const remarks[] = {
        "cancelled by {cancelled_by}",
        "{foreign_cancel} would cancel it, but is not from its author"};

    if (!tell(begin_article_line(out, article, 2), article, "[{control}]"))
        tell(out, article, "{subject}");
    else if (strcmp(member_text(article, "control"), "cancel") == 0)
        tell(out, article, " {target}");
    if (!tell(begin_article_line(out, article, 4), article, "{message_id}"))
        g_string_append(out, "no Message-ID,");
    tell(out, article, " from {from}");
    tell(out, article, ", frame {frame}");
    if (json_object_get(article, "index") == NULL)
        g_string_append(out, strcmp(member_text(article, "carrier"), "NNTP BODY") == 0
                                 ? ", without its head"
                                 : ", only its beginning");
    if (member_integer(article, "duplicates") > 0)
        text_append_count(g_string_append(out, ", sent "),
                          (uint64_t)member_integer(article, "duplicates"), "more time");
    tell(out, article, " ({redundant} to a host that had it)");
    for (size_t k = 0; k < G_N_ELEMENTS(remarks); k++) {
        size_t start = out->len;

        if (!tell(begin_article_line(out, article, 4), article, remarks[k]))
            g_string_truncate(out, start);
    }
}

static void print_in_words(report_news *news, const char *name, size_t count)
{
    GString *out = g_string_append(output_buffer(), *name != '\0' ? "Newsgroup " : "No newsgroup");
    json_t *latest = NULL;

    text_escape(out, octets_of_string(name), TEXT_DISPLAY);
    text_append_count(g_string_append(out, ": "), count, "article");
    for (json_t *article; (article = report_news_next_article(news)) != NULL; latest = article) {
        if (heading_of(article) != NULL &&
            strcmp(member_text(article, "thread"), member_text(latest, "thread")) != 0)
            tell(output_buffer(), article, heading_of(article));
        tell_article(output_buffer(), article);
        json_decref(latest);
        output_pace();
    }
    json_decref(latest);
    g_string_append(output_buffer(), "\n\n");
}

void report_news_print(report_news *news, bool as_json)
{
    size_t count;

    for (const char *name; (name = report_news_next_group(news, &count)) != NULL;) {
        if (as_json)
            print_as_json(news, name);
        else
            print_in_words(news, name, count);
    }
}
