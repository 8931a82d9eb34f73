#include "impdump/report/csv.h"

#include "base/scan.h"

/* What one row is made of: a record, and one of its destinations or the like, which may be NULL. */
typedef enum row_kind {
    ROW_MAIL,
    ROW_TRANSACTION,
    ROW_ARTICLE,
    ROW_KINDS
} row_kind;

/*
 * Where each kind of row has a column's value, as keys with dots between them. A key after a
 * leading dot is one of the part's. If that value is absent, the one after "|" is taken.
 */
static const struct {
    const char *name;
    const char *paths[ROW_KINDS];
} columns[] = {
    {"index", {"index", "index", ".index"}},
    {"frame", {"frame", "request.frame|reply.frame", ".frame"}},
    {"time", {"time", NULL, ".date"}},
    {"source_id", {"source_id", NULL, NULL}},
    {"message_id", {"message_id", "request.transaction|reply.reference", ".message_id"}},
    {"sender", {"sender", "request.mpm", ".from"}},
    {"recipients", {"recipients", "request.to", NULL}},
    {"subject", {"subject", "request.operation", ".subject"}},
    {"priority", {"priority", NULL, NULL}},
    {"precedence", {"precedence_name|precedence", NULL, NULL}},
    {"delivery", {"delivery", "outcome", NULL}},
    {"destination", {".id", "reply.mpm", "name"}},
    {"state", {".state", "reply.error_string", NULL}},
    {"delay", {".delay", "reply.response_time", NULL}},
    {"repair_requests", {".repair_requests", NULL, NULL}},
    {"lacks", {".lacks", NULL, NULL}},
    {"failed", {"failed", NULL, NULL}},
    {"waiting", {"waiting", NULL, NULL}},
    {"in_doubt", {"in_doubt", NULL, NULL}},
    {"unlisted", {"unlisted", NULL, NULL}},
    {"bounced_for", {"bounces", NULL, NULL}},
    {"outcome", {"outcome", NULL, NULL}},
    {"size", {"size", NULL, NULL}},
};

void report_csv_begin(const table_style *style)
{
    const char *names[G_N_ELEMENTS(columns) + 2] = {"type"};

    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++)
        names[i + 1] = columns[i].name;
    table_begin(style, names);
}

static const json_t *value_at(const json_t *record, const json_t *part, const char *paths)
{
    scanner s = {octets_of_string(paths != NULL ? paths : ""), 0};
    const json_t *value = NULL;

    while (value == NULL && !scan_done(&s)) {
        elem_octets path = scan_between(&s, "|");

        value = octets_begin(path, ".") ? member_at(part, octets_from(path, 1))
                                        : member_at(record, path);
    }
    return value;
}

static void append_value(GString *out, const json_t *value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (json_is_object(value))
        value = json_object_get(value, "recipient");
    if (json_is_boolean(value))
        g_string_append(out, json_is_true(value) ? "true" : "false");
    else if (json_is_real(value))
        g_string_append(out,
                        g_ascii_formatd(digits, sizeof digits, "%.6f", json_real_value(value)));
    else if (json_is_integer(value) || json_string_length(value) > 0)
        append_json_value(out, value);
}

static void add_row(const table_style *style, const char *type, row_kind kind, const json_t *record,
                    const json_t *part)
{
    GString *text = g_string_new(NULL);

    table_cell(style, 0, type, true);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++) {
        const json_t *value = value_at(record, part, columns[i].paths[kind]);

        append_value(g_string_truncate(text, 0), value);
        for (size_t k = 0; k < json_array_size(value); k++)
            append_value(g_string_append(text, k > 0 ? style->aggregator : ""),
                         json_array_get(value, k));
        table_cell(style, i + 1, text->str, !json_is_number(value));
    }
    table_end_row(style);
    buffer_free(text);
}

void report_csv_add(const table_style *style, const json_t *record)
{
    const char *type = member_text(record, "type");
    const json_t *destinations = json_object_get(record, "destinations");
    const json_t *entry;
    size_t i;

    if (strcmp(type, "totals") == 0) {
        json_array_foreach (json_object_get(record, "smtp_mails"), i, entry)
            add_row(style, "smtp_mail", ROW_MAIL, entry, NULL);
    } else if (strcmp(type, "newsgroup") == 0) {
        json_array_foreach (json_object_get(record, "articles"), i, entry)
            add_row(style, "article", ROW_ARTICLE, record, entry);
    } else if (strcmp(type, "transaction") == 0) {
        add_row(style, type, ROW_TRANSACTION, record, NULL);
    } else {
        for (i = 0; i < MAX(json_array_size(destinations), 1); i++)
            add_row(style, type, ROW_MAIL, record, json_array_get(destinations, i));
    }
}
