#include "lib/capture/sis_stream.h"

#include "lib/capture/traffic.h"
#include "lib/capture/udp.h"
#include "s5066/primitive.h"
#include "track/stream.h"

typedef struct sis_stream {
    elem_stream base;
    traffic *seen;
    GString *unfinished; /* less than one primitive, so under 64 KiB; or NULL */
    uint32_t counted;    /* the latest frame that was counted as passed over */
} sis_stream;

static void pass_over(sis_stream *self, obstacle reason, const char *example)
{
    if (self->counted != self->base.latest.frame)
        traffic_pass_over(self->seen, reason, example, &self->base.latest, 1);
    self->counted = self->base.latest.frame;
}

static void take_primitive(sis_stream *self, elem_octets primitive, sis_frame frame)
{
    traffic *seen = self->seen;
    elem_packet packet = seen->packet;
    sighting how = seen->how;
    endpoints ends = seen->ends;
    sis_unit unit = sis_read(primitive, frame);
    slice load = {octets_at(primitive, unit.at), 0};

    seen->packet = self->base.latest;
    seen->how = (sighting){.path = traffic_key(seen, &seen->ends), .is_from_stream = true};
    if (unit.load == SIS_PMUL)
        udp_feed(seen, load);
    else if (unit.load == SIS_IP)
        traffic_add_carried(seen, load, seen->how.path);
    else if (unit.load == SIS_OTHER)
        pass_over(self, OBSTACLE_OTHER_S5066, unit.name);
    else if (unit.load == SIS_MALFORMED)
        pass_over(self, OBSTACLE_DAMAGED, "a primitive of STANAG 5066");
    seen->packet = packet;
    seen->how = how;
    seen->ends = ends;
    seen->fed = NO_OCTETS;
}

/* Returns what is left, which is the start of a primitive. */
static elem_octets take_primitives(sis_stream *self, elem_octets data)
{
    sis_frame frame;
    sis_framing framing;

    while ((framing = sis_frame_of(data, &frame)) != SIS_NEEDS_MORE) {
        if (framing == SIS_FRAMED && frame.size > data.size)
            break;
        /* What a node sends to its modem has the same preamble. */
        if (framing == SIS_FRAMED)
            take_primitive(self, octets_of(data.data, frame.size), frame);
        else if (octets_begin(data, "\x90\xeb"))
            pass_over(self, OBSTACLE_UNKNOWN_TUNNEL,
                      "D_PDUs of STANAG 5066, or a damaged primitive");
        else
            pass_over(self, OBSTACLE_DAMAGED, "no primitive of STANAG 5066");
        data = octets_from(data, framing == SIS_FRAMED ? frame.size : sis_next_start(data));
    }
    return data;
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    sis_stream *self = (sis_stream *)stream;
    /* Its PDUs may press on the state limit, which must not drop this while it is being read. */
    GString *held = g_steal_pointer(&self->unfinished);
    elem_octets data = octets_from(segment, seen);

    (void)complete;
    budget_remove(&stream->tracker->state, &stream->entry);
    if (held != NULL) {
        append_octets(held, data);
        data = octets_of_buffer(held);
    }

    elem_octets rest = take_primitives(self, data);

    if (held != NULL && rest.size == data.size)
        self->unfinished = g_steal_pointer(&held);
    else if (rest.size > 0)
        self->unfinished = buffer_of(rest);
    buffer_free(held);
}

static void clear(elem_stream *stream)
{
    g_clear_pointer(&((sis_stream *)stream)->unfinished, buffer_free);
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    (void)lost;
    (void)cause;
    pass_over((sis_stream *)stream, OBSTACLE_BROKEN_S5066, NULL);
    clear(stream);
}

static void flush(elem_stream *stream)
{
    if (((sis_stream *)stream)->unfinished != NULL)
        lose(stream, 0, NULL);
}

static void drop(elem_stream *stream)
{
    budget_remove(&stream->tracker->state, &stream->entry);
    pass_over((sis_stream *)stream, OBSTACLE_STATE_LIMIT, "STANAG 5066");
    clear(stream);
}

static size_t footprint(const elem_stream *stream)
{
    const GString *held = ((const sis_stream *)stream)->unfinished;

    return held != NULL ? held->allocated_len + BUDGET_OVERHEAD : 0;
}

elem_stream *sis_stream_new(traffic *seen, uint32_t sequence)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    sis_stream *self = stream_new(seen->tracker, &class, sizeof *self, sequence);

    self->seen = seen;
    return &self->base;
}
