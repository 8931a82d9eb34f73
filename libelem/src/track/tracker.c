#include "track/tracker.h"

void *tracker_state(elem_tracker *tracker, const state_class *class)
{
    for (guint i = 0; i < tracker->protocols->len; i++) {
        const protocol_state *known = &g_array_index(tracker->protocols, protocol_state, i);

        if (known->class == class)
            return known->data;
    }

    protocol_state added = {class, g_malloc0(class->size)};

    g_array_append_val(tracker->protocols, added);
    if (class->init != NULL)
        class->init(added.data, tracker);
    return added.data;
}

void tracker_advance(elem_tracker *tracker, int64_t now)
{
    tracker->pass.now = now;
    for (guint i = 0; tracker->tells_events && i < tracker->protocols->len; i++) {
        protocol_state state = g_array_index(tracker->protocols, protocol_state, i);

        if (state.class->advance != NULL)
            state.class->advance(state.data);
    }
}

void *finding_new(elem_tracker *tracker, const finding_class *class, size_t size,
                  const elem_packet *packet)
{
    elem_finding *finding = g_malloc0(size);

    *finding = (elem_finding){class, tracker, *packet};
    return finding;
}

void elem_finding_report(const elem_finding *finding, elem_octets fed)
{
    finding->class->report(finding, fed);
}

void elem_finding_shrink(elem_finding *finding)
{
    if (finding->class->shrink != NULL)
        finding->class->shrink(finding);
}

void elem_finding_free(elem_finding *finding)
{
    if (finding != NULL && finding->class->clear != NULL)
        finding->class->clear(finding);
    g_free(finding);
}

void tracker_yield(elem_finding *finding, bool late)
{
    elem_tracker *tracker = finding->tracker;
    elem_packet packet = finding->packet;

    if (tracker->handler != NULL)
        tracker->handler(finding, &packet, late || tracker->pass.revisiting, tracker->context);
    else
        elem_finding_free(finding);
}

elem_packet tracker_revisit(elem_tracker *tracker, const elem_packet *packet)
{
    elem_packet latest = tracker->pass.packet;

    tracker->pass.packet = *packet;
    tracker->pass.revisiting = true;
    return latest;
}

void tracker_resume(elem_tracker *tracker, const elem_packet *latest)
{
    tracker->pass.packet = *latest;
    tracker->pass.revisiting = false;
}

typedef struct notice {
    elem_finding finding;
    const elem_field *protocol;
    const elem_field *diagnostic;
    size_t offset;
    char text[];
} notice;

static void report_notice(const elem_finding *finding, elem_octets fed)
{
    const notice *self = (const notice *)finding;
    elem_decoder *out = finding->tracker->decoder;

    report_enter(out, "Stream", octets_of(fed.data, 0), self->offset);
    if (self->protocol != NULL)
        report_open(out, self->protocol, NOWHERE, NULL);
    report_fault(out, self->diagnostic, NOWHERE, NULL, "%s", self->text);
    if (self->protocol != NULL)
        report_close(out, self->protocol, NOWHERE);
    report_leave(out);
}

void tracker_notice(elem_tracker *tracker, const elem_field *protocol, const elem_field *diagnostic,
                    size_t offset, const char *format, ...)
{
    static const finding_class class = {.report = report_notice};
    va_list arguments;

    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    size_t size = strlen(text) + 1;
    notice *self = finding_new(tracker, &class, sizeof *self + size, &tracker->pass.packet);

    self->protocol = protocol;
    self->diagnostic = diagnostic;
    self->offset = offset;
    memcpy(self->text, text, size);
    g_free(text);
    tracker_yield(&self->finding, false);
}

void tracker_notice_dropped(elem_tracker *tracker, const elem_field *diagnostic, const char *what)
{
    tracker_notice(tracker, NULL, diagnostic, 0,
                   "dropped %s, because the reassembly state exceeds %s", what,
                   describe_limit(tracker->decoder, ELEM_OPTION_MAX_STATE).text);
}
