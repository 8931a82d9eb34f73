/*
 * -T fields and -T csv: a line for each message. What stands outside a message goes on the line of
 * the message before it in its unit, or else the one after it, or else a line of its own if it was
 * asked for.
 */
#include "impdump/field_names.h"
#include "impdump/print/packet_fields.h"
#include "impdump/print/values.h"

typedef struct cell {
    GString *text;
    size_t values;
} cell;

typedef struct column {
    const packet_field *lower; /* or NULL */
    cell *values;
    bool is_text;
} column;

typedef struct table {
    printer base;
    table_style style;
    column *columns;
    size_t column_count;
    cell cells[FIELD_ID_LIMIT];
    cell lower; /* for each field of the packet in turn */
    size_t message_depth;
    bool has_message;
    bool has_values;
} table;

static void empty(cell *values)
{
    *values = (cell){g_string_truncate(values->text, 0), 0};
}

/* Where the cell's next value goes, or NULL if that is not kept. */
static GString *room_in(const table *self, cell *values)
{
    if (self->style.keep == OCCURRENCE_FIRST && values->values > 0)
        return NULL;
    if (self->style.keep == OCCURRENCE_LAST)
        empty(values);
    return append_string(values->text, values->values++ > 0 ? self->style.aggregator : "");
}

static value_spelling *spelling_of(const table *self)
{
    return self->style.is_csv ? value_append_cell : value_append_field;
}

static void fill_lower(table *self, const packet_field *field, const scene *at)
{
    elem_value values[MOST_PACKET_VALUES];
    size_t count = packet_field_values(field, at, values);
    GString *out;

    empty(&self->lower);
    for (size_t i = 0; i < count && (out = room_in(self, &self->lower)) != NULL; i++)
        packet_field_append(out, field, values[i], spelling_of(self));
}

static void end_line(printer *base, const scene *at)
{
    table *self = (table *)base;

    if (!self->has_message && !self->has_values)
        return;
    for (size_t i = 0; i < self->column_count; i++) {
        const column *c = &self->columns[i];

        if (c->lower != NULL)
            fill_lower(self, c->lower, at);
        table_cell(&self->style, i, c->values->text->str, c->is_text || c->values->values > 1);
    }
    table_end_row(&self->style);
    for (size_t i = 0; i < self->column_count; i++)
        empty(self->columns[i].values);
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

    GString *out = values->text != NULL ? room_in(self, values) : NULL;

    if (out != NULL) {
        spelling_of(self)(out, event);
        self->has_values = true;
    }
}

static void finish(printer *base, const capture_notes *notes)
{
    table *self = (table *)base;

    (void)notes;
    for (size_t i = 0; i < FIELD_ID_LIMIT; i++) {
        buffer_free(self->cells[i].text);
    }
    buffer_free(self->lower.text);
    g_free(self->columns);
}

static printer *copy(const printer *base)
{
    const table *self = (const table *)base;
    table *other = g_memdup2(self, sizeof *self);

    for (size_t i = 0; i < FIELD_ID_LIMIT; i++) {
        if (self->cells[i].text != NULL)
            other->cells[i].text = g_string_new(NULL);
    }
    other->lower.text = g_string_new(NULL);
    other->columns = g_memdup2(self->columns, self->column_count * sizeof *self->columns);
    for (size_t i = 0; i < self->column_count; i++) {
        column *c = &other->columns[i];

        c->values = c->lower != NULL ? &other->lower : &other->cells[c->values - self->cells];
    }
    return &other->base;
}

static column column_for(table *self, elem_decoder *decoder, const char *name)
{
    const packet_field *lower = packet_field_find(name);

    if (lower != NULL)
        return (column){.lower = lower, .values = &self->lower};

    const elem_field *field = field_names_require(name);
    cell *values = &self->cells[field->id];

    if (values->text == NULL)
        values->text = g_string_new(NULL);
    elem_decoder_select(decoder, field, true);
    if ((field->flags & ELEM_FIELD_LATER) != 0)
        self->base.hindsight = HINDSIGHT_IN_PLACE;
    return (column){.values = values, .is_text = field->type == ELEM_TYPE_STRING};
}

printer *fields_printer(elem_decoder *decoder, char **names, const table_style *style)
{
    table *self = g_new0(table, 1);

    self->base = (printer){.event = on_event, .end_unit = end_line, .finish = finish, .copy = copy};
    self->style = *style;
    self->lower.text = g_string_new(NULL);
    self->column_count = g_strv_length(names);
    self->columns = g_new0(column, self->column_count);
    for (size_t i = 0; i < self->column_count; i++)
        self->columns[i] = column_for(self, decoder, names[i]);
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    table_begin(style, (const char *const *)names);
    return &self->base;
}
