/* -T summary: a line for each message. */
#include "base/calendar.h"
#include "impdump/print/values.h"
#include "lib/cli/output.h"

typedef struct summary {
    printer base;
    size_t depth; /* a mail inside a MULE message is the same message */
} summary;

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    summary *self = (summary *)base;
    GString *out = output_buffer();

    if ((event->field->flags & ELEM_FIELD_MESSAGE) == 0)
        return;
    if (event->kind == ELEM_EVENT_CLOSE) {
        self->depth--;
        return;
    }
    if (self->depth++ > 0)
        return;
    if (at->packet.frame != 0) {
        elem_time time = {time_of_nanoseconds(at->packet.time).seconds, 0};

        g_string_append_printf(out, "%5u  ", at->packet.frame);
        calendar_append_rfc3339(out, time);
        g_string_append(out, "  ");
    } else if (at->several_inputs) {
        text_escape(out, octets_of_string(at->input), TEXT_DISPLAY);
        g_string_append(out, ": ");
    }
    g_string_append_c(g_string_append(out, event->text), '\n');
}

static printer *copy(const printer *base)
{
    return g_memdup2(base, sizeof(summary));
}

printer *summary_printer(elem_decoder *decoder)
{
    summary *self = g_new(summary, 1);

    *self = (summary){.base = {.event = on_event, .copy = copy}};
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    return &self->base;
}
