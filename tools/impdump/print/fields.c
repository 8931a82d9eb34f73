/*
 * -T fields: a line for each message. What stands outside a message goes on the line of the message
 * before it in its unit, or else the one after it, or else a line of its own if it was asked for.
 */
#include "impdump/field_names.h"
#include "impdump/print/packet_fields.h"
#include "impdump/print/values.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"

typedef enum occurrence {
    OCCURRENCE_ALL,
    OCCURRENCE_FIRST,
    OCCURRENCE_LAST
} occurrence;

typedef struct cell {
    GString *text;
    size_t values;
} cell;

typedef struct column {
    const packet_field *lower; /* or NULL, and then: */
    cell *values;
} column;

typedef struct table {
    printer base;
    column *columns;
    size_t column_count;
    cell cells[FIELD_ID_LIMIT];
    const char *separator;
    const char *aggregator;
    char quote;
    occurrence keep;
    bool header;
    size_t message_depth;
    bool has_message;
    bool has_values;
} table;

static void append_quoted(const table *self, GString *out, const char *text)
{
    if (self->quote == '\0' || *text == '\0') {
        append_string(out, text);
        return;
    }
    g_string_append_c(out, self->quote);
    for (; *text != '\0'; text++) {
        if (*text == self->quote)
            g_string_append_c(out, *text);
        g_string_append_c(out, *text);
    }
    g_string_append_c(out, self->quote);
}

static void end_line(printer *base, const scene *at)
{
    table *self = (table *)base;
    GString *out = output_buffer();

    if (!self->has_message && !self->has_values)
        return;

    GString *lower = g_string_new(NULL);

    for (size_t i = 0; i < self->column_count; i++) {
        const column *c = &self->columns[i];

        if (i > 0)
            append_string(out, self->separator);
        if (c->lower != NULL)
            packet_field_append(g_string_truncate(lower, 0), c->lower, at);
        append_quoted(self, out, c->lower != NULL ? lower->str : c->values->text->str);
    }
    g_string_append_c(out, '\n');
    buffer_free(lower);
    for (size_t i = 0; i < self->column_count; i++) {
        cell *values = self->columns[i].values;

        if (values != NULL)
            *values = (cell){g_string_truncate(values->text, 0), 0};
    }
    self->has_message = self->has_values = false;
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    table *self = (table *)base;
    cell *values = &self->cells[event->field->id];
    bool is_message = (event->field->flags & ELEM_FIELD_MESSAGE) != 0;

    if (event->kind == ELEM_EVENT_CLOSE) {
        self->message_depth -= is_message;
        return;
    }
    if (is_message && self->message_depth++ == 0) {
        if (self->has_message)
            end_line(base, at);
        self->has_message = true;
    }
    if (values->text == NULL || (self->keep == OCCURRENCE_FIRST && values->values > 0))
        return;
    if (self->keep == OCCURRENCE_LAST)
        g_string_truncate(values->text, 0);
    else if (values->values > 0)
        append_string(values->text, self->aggregator);
    value_append_field(values->text, event);
    values->values++;
    self->has_values = true;
}

static void finish(printer *base, const capture_notes *notes)
{
    table *self = (table *)base;

    (void)notes;
    for (size_t i = 0; i < FIELD_ID_LIMIT; i++) {
        buffer_free(self->cells[i].text);
    }
    g_free(self->columns);
}

static const char *separator_of(const char *value)
{
    if (strcmp(value, "/t") == 0)
        return "\t";
    return strcmp(value, "/s") == 0 ? " " : value;
}

static void set_option(table *self, const char *option)
{
    static const char *const names[] = {"header", "separator",  "aggregator",
                                        "quote",  "occurrence", NULL};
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
        self->header = cli_choice("-E header", equals + 1, answers) == 1;
        break;
    case 1:
        self->separator = separator_of(equals + 1);
        break;
    case 2:
        self->aggregator = separator_of(equals + 1);
        break;
    case 3:
        self->quote = "\0\"'"[cli_choice("-E quote", equals + 1, quotes)];
        break;
    default:
        self->keep = (occurrence)cli_choice("-E occurrence", equals + 1, occurrences);
        break;
    }
}

static column column_for(table *self, elem_decoder *decoder, const char *name)
{
    for (const packet_field *lower = packet_fields; lower->name != NULL; lower++) {
        if (strcmp(lower->name, name) == 0)
            return (column){.lower = lower};
    }

    const elem_field *field = field_names_require(name);
    cell *values = &self->cells[field->id];

    if (values->text == NULL)
        values->text = g_string_new(NULL);
    elem_decoder_select(decoder, field, true);
    self->base.wants_hindsight |= (field->flags & ELEM_FIELD_LATER) != 0;
    return (column){.values = values};
}

printer *fields_printer(elem_decoder *decoder, char **names, char **options)
{
    table *self = g_new0(table, 1);
    GString *out = output_buffer();

    self->base = (printer){.event = on_event, .end_unit = end_line, .finish = finish};
    self->separator = "\t";
    self->aggregator = ",";
    self->column_count = g_strv_length(names);
    self->columns = g_new0(column, self->column_count);
    for (; options != NULL && *options != NULL; options++)
        set_option(self, *options);
    for (size_t i = 0; i < self->column_count; i++)
        self->columns[i] = column_for(self, decoder, names[i]);
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    for (size_t i = 0; self->header && i < self->column_count; i++)
        append_string(append_string(out, names[i]),
                      i + 1 < self->column_count ? self->separator : "\n");
    return &self->base;
}
