#include "impdump/page/page.h"

#include "impdump/page/columns.h"
#include "impdump/page/markup.h"
#include "impdump/page/timeline.h"
#include "impdump/page/verdict.h"
#include "impdump/print/values.h"
#include "lib/cli/output.h"

#include "page_files.h"

enum {
    MOST_COMPLAINTS = 20
};

struct page {
    page_facts facts;
    size_t complaints;
    char *first_input;
    bool several_inputs;
    GArray *sendings;
    json_t *diagnostics; /* a record for each name */
    listing mails;
    listing transactions;
    listing articles;
};

page *page_new(bool only_failed)
{
    page *self = g_new(page, 1);

    *self = (page){
        .facts = {.complaints = g_string_new(NULL), .only_failed = only_failed},
        .sendings = sendings_new(),
        .diagnostics = json_object(),
        .mails = {.id = "mails", .title = "Mails", .columns = mail_columns},
        .transactions = {.id = "transactions",
                         .title = "Transactions",
                         .columns = transaction_columns},
        .articles = {.id = "articles", .title = "Articles", .columns = article_columns},
    };
    return self;
}

void page_note(page *self, const scene *at, const elem_event *event)
{
    const elem_field *field = event->field;

    /* The page is handed on, so it does not name the folders of whoever made it. */
    if (self->first_input == NULL)
        self->first_input = g_path_get_basename(at->input);
    self->several_inputs = at->several_inputs;
    if (field->severity < ELEM_SEVERITY_WARNING)
        return;

    json_t *known = json_object_get(self->diagnostics, field->name);

    if (known == NULL) {
        known = json_pack("{s:s, s:s, s:o}", "name", field->name, "severity",
                          severity_name(field->severity), "text",
                          json_of_text(octets_of_string(event->text)));
        if (at->packet.frame != 0)
            member_add(known, "frame", at->packet.frame);
        json_object_set_new(self->diagnostics, field->name, known);
    }
    member_add(known, "count", 1);
    self->facts.errors += field->severity == ELEM_SEVERITY_ERROR;
}

void page_complain(page *self, const char *input, const char *what)
{
    char *name = g_path_get_basename(input);
    char *line = g_strdup_printf("%s: %s", name, what);

    if (self->complaints++ < MOST_COMPLAINTS)
        text_escape(g_string_append_c(self->facts.complaints, '\n'), octets_of_string(line),
                    TEXT_DISPLAY);
    g_free(line);
    g_free(name);
}

/* The browser runs no script but this one, and loads nothing, whatever else the page may hold. */
static void append_policy(GString *out, elem_octets script)
{
    GChecksum *sum = g_checksum_new(G_CHECKSUM_SHA256);
    uint8_t digest[32];
    gsize size = sizeof digest;

    g_checksum_update(sum, script.data, (gssize)script.size);
    g_checksum_get_digest(sum, digest, &size);

    char *spelled = g_base64_encode(digest, size);

    g_string_append_printf(out,
                           "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; "
                           "style-src 'unsafe-inline'; script-src 'sha256-%s'\">\n",
                           spelled);
    g_free(spelled);
    g_checksum_free(sum);
}

static void print_top(const page *self, const json_t *totals)
{
    GString *out = output_buffer();
    GString *text = g_string_new(NULL);

    verdict_append_headline(text, totals, &self->facts);
    g_string_append(out, "<!DOCTYPE html>\n<html lang=en>\n<head>\n<meta charset=utf-8>\n"
                         "<meta name=viewport content='width=device-width, initial-scale=1'>\n");
    append_policy(out, script_file);
    markup_text(g_string_append(out, "<title>"), octets_of_buffer(text));
    append_octets(g_string_append(out, "</title>\n<style>\n"), style_file);
    markup_text(g_string_append(out, "</style>\n</head>\n<body>\n<header>\n<h1>"),
                octets_of_buffer(text));
    g_string_assign(text, "A report by impdump " ELEM_VERSION);
    if (self->first_input != NULL)
        text_escape(g_string_append(text, " on "), octets_of_string(self->first_input),
                    TEXT_DISPLAY);
    markup_text(g_string_append(out, "</h1>\n<p class=note>"), octets_of_buffer(text));
    g_string_append(out, self->several_inputs ? " and other files</p>\n" : "</p>\n");
    verdict_append_details(out, totals, &self->facts);
    g_string_append(out, "</header>\n");
    buffer_free(text);
}

/* A table of one of the totals' arrays, whose key is the table's id. */
static void print_array(const json_t *totals, const char *key, const char *title,
                        const listing_column *columns)
{
    listing table = {.id = key, .title = title, .columns = columns};
    const json_t *row;
    size_t i;

    json_array_foreach (json_object_get(totals, key), i, row)
        listing_add(&table, row, false);
    listing_print(&table);
}

static void print_diagnostics(json_t *diagnostics)
{
    listing table = {
        .id = "diagnostics", .title = "Warnings and errors", .columns = diagnostic_columns};
    const char *name;
    json_t *row;

    json_object_foreach (diagnostics, name, row)
        listing_add(&table, row, strcmp(member_text(row, "severity"), "error") == 0);
    listing_print(&table);
}

static void finish(page *self, const json_t *totals)
{
    if (self->complaints > MOST_COMPLAINTS)
        g_string_append_printf(self->facts.complaints, "\nand %zu more of that kind",
                               self->complaints - MOST_COMPLAINTS);
    self->facts.transactions_failed = listing_count(&self->transactions, true);
    print_top(self, totals);
    timeline_print(self->sendings, totals);
    print_array(totals, "receivers", "By receiver", receiver_columns);
    print_array(totals, "priorities", "By P_MUL priority (0 is the highest)", priority_columns);
    print_array(totals, "silences", "Silences", silence_columns);
    print_array(totals, "precedence_inversions", "Sent at a lower priority than routine mail",
                inversion_columns);
    print_diagnostics(self->diagnostics);
    listing_print(&self->mails);
    listing_print(&self->transactions);
    listing_print(&self->articles);
    print_array(totals, "smtp_mails", "Offered by SMTP", smtp_columns);
    print_array(totals, "unmatched_acks", "Acks for messages that were not captured",
                unmatched_ack_columns);
    append_octets(g_string_append(output_buffer(), "<script>"), script_file);
    g_string_append(output_buffer(), "</script>\n</body>\n</html>\n");
    buffer_free(self->facts.complaints);
    g_free(self->first_input);
    g_array_unref(self->sendings);
    json_decref(self->diagnostics);
    g_free(self);
}

static void add_articles(page *self, const json_t *group)
{
    json_t *article;
    size_t i;

    json_array_foreach (json_object_get(group, "articles"), i, article) {
        json_t *row = json_copy(article);

        json_object_set(row, "newsgroup", json_object_get(group, "name"));
        listing_add(&self->articles, row, false);
        json_decref(row);
    }
}

void page_add(page *self, const json_t *record)
{
    const char *type = member_text(record, "type");

    if (strcmp(type, "totals") == 0) {
        finish(self, record);
    } else if (strcmp(type, "newsgroup") == 0) {
        add_articles(self, record);
    } else if (strcmp(type, "transaction") == 0) {
        listing_add(&self->transactions, record, record_has_failed(record));
    } else {
        sendings_add(self->sendings, record);
        if (record_has_failed(record) || !self->facts.only_failed)
            listing_add(&self->mails, record, record_has_failed(record));
    }
}
