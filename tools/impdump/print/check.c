/* --check: a line for each diagnostic and event, and for people the octets around it. */
#include "base/calendar.h"
#include "delivery/fields.h"
#include "impdump/print/values.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/terminal.h"

#include <unistd.h>

enum {
    ROW = 16,
    BEFORE = 6 /* octets shown before the fault */
};

typedef struct check {
    printer base;
    bool aside;
    bool only_events;
    bool colour;
    bool excerpts;
} check;

static void append_place(GString *out, const scene *at, const elem_event *event)
{
    const source *in = scene_source(at);

    text_escape(out, octets_of_string(at->input), TEXT_DISPLAY);
    if (at->packet.frame != 0)
        text_append_uint(g_string_append(out, ": frame "), at->packet.frame);
    if (scene_is_event(at))
        calendar_append_rfc3339(g_string_append(out, ": "), time_of_nanoseconds(at->packet.time));
    if (event->length > 0 || scene_offset(at, event) > 0 || at->packet.frame == 0) {
        text_append_uint(g_string_append(out, ": offset "), scene_offset(at, event));
        /* Only in the input itself does an offset need no more words. */
        if (at->source_count > (at->packet.frame == 0 ? 1U : 0U))
            g_string_append_printf(out, " of the %c%s", g_ascii_tolower(in->name[0]), in->name + 1);
    }
    if (event->path != NULL)
        g_string_append(g_string_append(out, ": "), event->path);
}

static void append_excerpt(const check *self, GString *out, const source *in,
                           const elem_event *event)
{
    size_t start = event->offset - MIN(event->offset, BEFORE);
    elem_octets row = octets_at(in->data, (span){start, ROW});
    size_t first = event->offset - start;
    size_t end = first + MIN(MAX(event->length, 1), ROW - first);

    if (row.size == 0 || (event->length == 0 && event->offset == 0))
        return;
    g_string_append_printf(out, "%10zu ", in->base + start);
    for (size_t i = 0; i < ROW; i++) {
        bool marked = i >= first && i < end;

        append_tint(g_string_append_c(out, ' '), self->colour && marked,
                    (tint)event->field->severity);
        if (i < row.size)
            text_append_hex(out, octets_of(row.data + i, 1));
        else
            g_string_append(out, "  ");
        append_tint(out, self->colour && marked, TINT_PLAIN);
    }
    g_string_append(out, "  ");
    for (size_t i = 0; i < row.size; i++)
        g_string_append_c(out, g_ascii_isprint(row.data[i]) ? (char)row.data[i] : '.');
    g_string_append_c(out, '\n');
    pad_to(out, out->len, 11 + 3 * first);
    for (size_t i = first; i < end; i++)
        g_string_append(out, " ^^");
    g_string_append_c(out, '\n');
}

static bool is_shown(const check *self, const scene *at, const elem_field *field)
{
    if (!self->aside)
        return field->type == ELEM_TYPE_DIAGNOSTIC || field == &delivery_event;
    /* The only notes among the events are those that overturn a warning. */
    if (scene_is_event(at))
        return field->type == ELEM_TYPE_DIAGNOSTIC;
    return !self->only_events && field->severity >= ELEM_SEVERITY_WARNING;
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    const check *self = (const check *)base;
    const elem_field *field = event->field;

    if (!is_shown(self, at, field))
        return;

    GString *out = self->aside ? g_string_new(NULL) : output_buffer();

    append_place(out, at, event);
    if (field == &delivery_event)
        value_append_readable(g_string_append(out, ": event: "), event, SIZE_MAX);
    else
        append_diagnostic(g_string_append(out, ": "), event, self->colour);
    g_string_append_c(out, '\n');
    if (self->excerpts)
        append_excerpt(self, out, scene_source(at), event);
    if (self->aside) {
        output_aside(out);
        buffer_free(out);
    }
}

static printer *copy(const printer *base)
{
    return g_memdup2(base, sizeof(check));
}

static printer *new_check(bool aside, bool only_events, bool excerpts)
{
    check *self = g_new(check, 1);

    *self = (check){
        .base = {.event = on_event, .copy = copy, .shows_diagnostics = true, .shows_events = true},
        .aside = aside,
        .only_events = only_events,
        .colour = terminal_has_colour(aside ? STDERR_FILENO : STDOUT_FILENO),
        .excerpts = excerpts,
    };
    return &self->base;
}

printer *check_printer(elem_decoder *decoder, bool shows_octets)
{
    elem_decoder_select(decoder, &delivery_event, true);
    return new_check(false, false,
                     shows_octets || isatty(STDOUT_FILENO) || terminal_forces_colour());
}

printer *aside_printer(bool only_events)
{
    return new_check(true, only_events, false);
}
