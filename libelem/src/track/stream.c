#include "track/stream.h"

void stream_flush(elem_stream *stream)
{
    elem_packet latest = tracker_revisit(stream->tracker, &stream->latest);

    budget_remove(&stream->tracker->state, &stream->entry);
    stream->class->flush(stream);
    tracker_resume(stream->tracker, &latest);
}

static void release(budget_entry *entry, release_reason reason)
{
    elem_stream *stream = (elem_stream *)entry;

    if (reason == RELEASE_AT_END)
        stream_flush(stream);
    else
        stream->class->drop(stream);
}

void *stream_new(elem_tracker *tracker, const stream_class *class, size_t size, uint32_t sequence)
{
    elem_stream *stream = g_malloc0(size);

    *stream = (elem_stream){
        .entry.release = release,
        .link.data = stream,
        .class = class,
        .tracker = tracker,
        .next_sequence = sequence,
    };
    g_queue_push_tail_link(&tracker->streams, &stream->link);
    return stream;
}

void elem_stream_feed(elem_stream *stream, const elem_packet *packet, uint32_t sequence,
                      elem_octets segment, size_t missing)
{
    elem_tracker *tracker = stream->tracker;
    const stream_class *class = stream->class;
    uint32_t behind = stream->next_sequence - sequence;
    size_t seen = behind <= INT32_MAX ? behind : 0;
    size_t size = segment.size + missing;

    if (size <= seen)
        return;
    /* A segment that was held back has an earlier time, and one from a file has none. */
    if (packet->time > tracker->pass.now)
        tracker_advance(tracker, packet->time);
    tracker->pass.packet = stream->latest = *packet;
    tracker->pass.hosts = stream->hosts;
    if (behind > INT32_MAX)
        class->lose(stream, sequence - stream->next_sequence, "before this segment");
    stream->next_sequence = sequence + (uint32_t)size;
    if (seen < segment.size)
        class->feed(stream, segment, seen, missing == 0);
    if (missing > 0)
        class->lose(stream, MIN(missing, size - seen), "cut off by the capture's snap length");

    size_t footprint = class->footprint(stream);

    if (footprint > 0)
        budget_charge(&tracker->state, &stream->entry, footprint);
    else
        budget_remove(&tracker->state, &stream->entry);
    budget_enforce(&tracker->state);
}

void elem_stream_close(elem_stream *stream)
{
    if (stream == NULL)
        return;
    stream_flush(stream);
    g_queue_unlink(&stream->tracker->streams, &stream->link);
    stream->class->clear(stream);
    g_free(stream);
}
