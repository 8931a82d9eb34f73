/* -T tree: a line for each field, with its offset and perhaps its octets, indented by its depth. */
#include "base/calendar.h"
#include "impdump/print/values.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/terminal.h"
#include "mule/fields.h"

#include <unistd.h>

enum {
    OFFSET_WIDTH = 6,
    ROW = 8, /* octets beside a line */
    OCTETS_WIDTH = 3 * ROW + 2,
    LABEL_WIDTH = 30,
    MAX_INDENT = 64, /* deeper levels are numbered instead */
    LONG_VALUE = 1000
};

typedef struct tree {
    printer base;
    bool details;
    bool shows_octets;
    bool is_empty; /* the latest group has had nothing in it yet */
    bool colour;
    bool started;
    size_t depth;
    uint32_t frame;
    bool late;
    bool after_alarm; /* an event that no packet caused */
    const char *input;
    const char *source; /* that the latest offset was in */
} tree;

static void print_heading(tree *self, const scene *at, GString *out)
{
    bool new_input = at->several_inputs && at->packet.frame == 0 && at->input != self->input;
    bool is_alarm = at->late && scene_is_event(at);

    if (self->started && !new_input && !is_alarm && !self->after_alarm &&
        at->packet.frame == self->frame && at->late == self->late)
        return;
    if (at->packet.frame != 0 || new_input) {
        append_tint(g_string_append(out, self->started ? "\n" : ""), self->colour, TINT_STRONG);
        if (new_input) {
            text_escape(out, octets_of_string(at->input), TEXT_DISPLAY);
        } else if (is_alarm) {
            calendar_append_rfc3339(out, time_of_nanoseconds(at->packet.time));
            text_append_uint(g_string_append(out, "  about frame "), at->packet.frame);
        } else {
            text_append_uint(g_string_append(out, "Frame "), at->packet.frame);
            calendar_append_rfc3339(g_string_append(out, "  "),
                                    time_of_nanoseconds(at->packet.time));
        }
        if (at->ends.address_size != 0) {
            append_endpoint(g_string_append(out, "  "), &at->ends, true);
            append_endpoint(g_string_append(out, " > "), &at->ends, false);
        }
        append_tint(
            g_string_append(out, at->late && !new_input && !is_alarm ? "  (in hindsight)" : ""),
            self->colour, TINT_PLAIN);
        g_string_append_c(out, '\n');
    }
    self->started = true;
    self->frame = at->packet.frame;
    self->late = at->late;
    self->after_alarm = is_alarm;
    self->input = at->input;
    self->source = NULL;
}

static size_t indent(const tree *self, GString *out)
{
    size_t start = out->len;

    pad_to(out, start, 2 * MIN(self->depth, MAX_INDENT));
    if (self->depth > MAX_INDENT)
        g_string_append_printf(out, "%zu> ", self->depth);
    return start;
}

static void append_offset(GString *out, size_t offset)
{
    char digits[24];

    append_octets(out, octets_of(digits, (size_t)g_snprintf(digits, sizeof digits, "%*zu  ",
                                                            OFFSET_WIDTH, offset)));
}

/* The first of some octets, and a plus if there are more. */
static void append_row(GString *out, elem_octets data)
{
    for (size_t i = 0; i < MIN(data.size, ROW); i++)
        text_append_hex(g_string_append(out, i > 0 ? " " : ""), octets_of(data.data + i, 1));
    g_string_append(out, data.size > ROW ? "+" : "");
}

static elem_octets octets_under(const scene *at, const elem_event *event)
{
    return octets_at(scene_source(at)->data, (span){event->offset, event->length});
}

/* With -V, the octets of a field that has no parts are shown to their end. */
static void print_further_rows(const tree *self, const scene *at, const elem_event *event)
{
    bool is_read = event->field->type != ELEM_TYPE_DIAGNOSTIC &&
                   (event->field->flags & ELEM_FIELD_GENERATED) == 0;
    elem_octets data = self->details && is_read ? octets_under(at, event) : NO_OCTETS;
    GString *out = output_buffer();

    for (size_t done = ROW; done < data.size; done += ROW) {
        append_tint(out, self->colour, TINT_FAINT);
        append_offset(out, scene_offset(at, event) + done);
        append_row(out, octets_from(data, done));
        append_tint(out, self->colour, TINT_PLAIN);
        g_string_append_c(out, '\n');
        output_pace();
    }
}

static void print_offset(tree *self, const scene *at, const elem_event *event, GString *out)
{
    const char *name = scene_source(at)->name;
    bool placed = event->length > 0 || event->offset > 0;
    size_t octets_width = self->shows_octets ? OCTETS_WIDTH : 0;

    append_tint(out, self->colour, TINT_FAINT);
    if (placed && self->source != NULL && self->source != name) {
        pad_to(out, out->len, OFFSET_WIDTH + 2 + octets_width);
        indent(self, out);
        g_string_append_printf(out, "(offsets in: %s)\n", name);
    }
    if (placed) {
        self->source = name;
        append_offset(out, scene_offset(at, event));
    } else {
        pad_to(out, out->len, OFFSET_WIDTH + 2);
    }
    if (self->shows_octets) {
        size_t start = out->len;

        append_row(out, octets_under(at, event));
        pad_to(out, start, octets_width);
    }
    append_tint(out, self->colour, TINT_PLAIN);
}

static void print_field(const tree *self, const elem_event *event, GString *out)
{
    const elem_field *field = event->field;
    bool strong = field->type == ELEM_TYPE_PROTOCOL || (field->flags & ELEM_FIELD_MESSAGE) != 0;
    bool generated = (field->flags & ELEM_FIELD_GENERATED) != 0;

    append_tint(out, self->colour && strong, TINT_STRONG);

    size_t start = indent(self, out);

    g_string_append(g_string_append(out, generated ? "[" : ""),
                    event->label != NULL ? event->label : field->label);
    g_string_append(out, generated ? "]" : "");
    if (field_has_value(field) || (event->text != NULL && *event->text != '\0')) {
        pad_to(out, start, LABEL_WIDTH);
        g_string_append(out, "  ");
        if (field_has_value(field))
            value_append_readable(out, event, self->details ? SIZE_MAX : LONG_VALUE);
        else
            g_string_append(out, event->text);
    }
    append_tint(out, self->colour && strong, TINT_PLAIN);
}

static bool is_shown(const tree *self, const elem_field *field)
{
    return (field->flags & ELEM_FIELD_CONTENT) == 0 &&
           (self->details || (field->flags & ELEM_FIELD_DETAIL) == 0);
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    tree *self = (tree *)base;
    GString *out = output_buffer();

    if (!is_shown(self, event->field) || mule_is_wrapper(event))
        return;
    if (event->kind == ELEM_EVENT_CLOSE) {
        if (self->shows_octets && self->is_empty)
            print_further_rows(self, at, event);
        self->is_empty = false;
        self->depth--;
        return;
    }
    print_heading(self, at, out);
    print_offset(self, at, event, out);
    if (event->field->type == ELEM_TYPE_DIAGNOSTIC) {
        indent(self, out);
        append_diagnostic(out, event, self->colour);
    } else {
        print_field(self, event, out);
    }
    g_string_append_c(out, '\n');
    self->is_empty = event->kind == ELEM_EVENT_OPEN;
    self->depth += self->is_empty;
    if (self->shows_octets && event->kind == ELEM_EVENT_ITEM)
        print_further_rows(self, at, event);
}

printer *tree_printer(elem_decoder *decoder, bool details, bool shows_octets)
{
    tree *self = g_new(tree, 1);
    const elem_field *field;

    *self = (tree){
        .base = {.event = on_event,
                 .shows_diagnostics = true,
                 .shows_events = true,
                 .hindsight = HINDSIGHT_IN_PLACE},
        .details = details,
        .shows_octets = shows_octets,
        .colour = terminal_has_colour(STDOUT_FILENO),
    };
    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (is_shown(self, field))
            elem_decoder_select(decoder, field, true);
    }
    return &self->base;
}
