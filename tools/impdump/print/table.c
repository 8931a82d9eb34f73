#include "impdump/print/table.h"

#include "lib/cli/cli.h"
#include "lib/cli/output.h"

static const char *separator_of(const char *value)
{
    if (strcmp(value, "/t") == 0)
        return "\t";
    return strcmp(value, "/s") == 0 ? " " : value;
}

static void set_option(table_style *style, const char *option)
{
    static const char *const names[] = {"header",     "separator", "aggregator", "quote",
                                        "occurrence", "bom",       NULL};
    static const char *const answers[] = {"n", "y", NULL};
    static const char *const quotes[] = {"n", "d", "s", NULL};
    static const char *const occurrences[] = {"a", "f", "l", NULL};
    const char *equals = strchr(option, '=');
    char name[32];

    if (equals == NULL)
        cli_misuse("-E takes OPTION=VALUE, not '%s'", option);
    g_strlcpy(name, option, MIN(sizeof name, (size_t)(equals - option) + 1));
    switch (cli_choice("-E", name, names)) {
    case 0:
        style->has_header = cli_choice("-E header", equals + 1, answers) == 1;
        break;
    case 1:
        style->separator = separator_of(equals + 1);
        break;
    case 2:
        style->aggregator = separator_of(equals + 1);
        break;
    case 3:
        style->quote = "\0\"'"[cli_choice("-E quote", equals + 1, quotes)];
        break;
    case 4:
        style->keep = (occurrence)cli_choice("-E occurrence", equals + 1, occurrences);
        break;
    default:
        style->has_bom = cli_choice("-E bom", equals + 1, answers) == 1;
        break;
    }
}

table_style table_style_of(bool is_csv, char **options)
{
    table_style style = {.is_csv = is_csv,
                         .has_header = is_csv,
                         .separator = is_csv ? "," : "\t",
                         .aggregator = ","};

    for (; options != NULL && *options != NULL; options++)
        set_option(&style, *options);
    if (is_csv && style.quote == '\'')
        cli_misuse("-T csv has double quotes; -T fields takes -E quote=s");
    return style;
}

void table_begin(const table_style *style, const char *const *names)
{
    GString *out = output_buffer();

    append_string(out, style->has_bom ? "\xef\xbb\xbf" : "");
    for (size_t i = 0; style->has_header && names[i] != NULL; i++)
        append_string(append_string(out, i > 0 ? style->separator : ""), names[i]);
    if (style->has_header)
        table_end_row(style);
}

/*
 * A spreadsheet takes a cell that begins with one of these for a formula, in quotes too. An
 * apostrophe before it stops that. One that is there already gets another, so that it can be
 * undone.
 */
static bool needs_apostrophe(const char *text)
{
    return octet_in((uint8_t)text[strspn(text, " ")], "=+-@'");
}

/* A spreadsheet may split at a semicolon as well, and so begin a cell inside a text. */
static bool needs_quotes(const table_style *style, const char *text)
{
    return strpbrk(text, "\",;\t\r\n") != NULL || strstr(text, style->separator) != NULL;
}

void table_cell(const table_style *style, size_t column, const char *text, bool is_text)
{
    GString *out = append_string(output_buffer(), column > 0 ? style->separator : "");
    char quote = style->quote;

    if (*text == '\0')
        return;
    if (style->is_csv && needs_quotes(style, text))
        quote = '"';
    if (quote != '\0')
        g_string_append_c(out, quote);
    if (style->is_csv && is_text && needs_apostrophe(text))
        g_string_append_c(out, '\'');
    if (quote == '\0') {
        append_string(out, text);
        return;
    }
    for (; *text != '\0'; text++) {
        if (*text == quote)
            g_string_append_c(out, *text);
        g_string_append_c(out, *text);
    }
    g_string_append_c(out, quote);
}

void table_end_row(const table_style *style)
{
    append_string(output_buffer(), style->is_csv ? "\r\n" : "\n");
}
