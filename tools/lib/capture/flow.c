#include "lib/capture/flow.h"

#include "base/calendar.h"
#include "track/stream.h"

/* A segment or its acknowledgement may be overtaken by this much, where captures were merged. */
#define HOLE_PATIENCE NANOSECONDS

enum {
    STREAM_FOOTPRINT = 320, /* of an idle elem_stream */
    SETTLING_SEGMENTS = 16
};

/* A segment that came before the octets ahead of it. */
typedef struct early_segment {
    uint64_t position;
    elem_packet packet;
    size_t size;
    size_t missing;
    uint8_t data[];
} early_segment;

flow *flow_find(const traffic *seen, const endpoints *ends)
{
    uint64_t key = traffic_key(seen, ends);

    return g_hash_table_lookup(seen->flows, &key);
}

uint64_t flow_position(const flow *f, uint32_t sequence)
{
    uint32_t ahead = sequence - (uint32_t)f->next;

    return ahead <= INT32_MAX ? f->next + ahead : f->next - (0U - ahead);
}

void flow_note_packet(const flow *f)
{
    const traffic *seen = f->seen;

    if (seen->origins == NULL || f->carried == SERVICE_UNKNOWN)
        return;

    endpoints back = endpoints_reversed(&f->ends);
    segment_link link = {f->key + traffic_key(seen, &back), seen->packet.frame};

    g_array_append_val(seen->origins->segments, link);
    seen->origins->held = link.frame;
}

static void begin_tracing(flow *f, uint32_t frame)
{
    provenance *origins = f->seen->origins;

    if (f->frames == NULL)
        f->frames = g_array_new(FALSE, FALSE, sizeof frame);
    origins->pending = g_array_append_val(f->frames, frame);
    origins->was_taken = false;
}

/* In NNTP and SMTP, the commands that lead up to a message belong to it. */
static void end_tracing(flow *f)
{
    provenance *origins = f->seen->origins;
    bool has_commands = f->carried == SERVICE_NNTP || f->carried == SERVICE_SMTP;

    if (f->stream->class->footprint(f->stream) == 0 && (origins->was_taken || !has_commands))
        g_array_set_size(f->frames, 0);
    origins->pending = NULL;
}

/* No later segment will show this hole, so it is told on the last one before it. */
static void lose_the_rest(const flow *f)
{
    elem_packet latest = tracker_revisit(f->seen->tracker, &f->stream->latest);

    f->stream->class->lose(f->stream, (size_t)(f->end - f->next), "after this segment");
    tracker_resume(f->seen->tracker, &latest);
}

static void close_stream(flow *f)
{
    provenance *origins = f->seen->origins;

    f->seen->fed = NO_OCTETS;
    if (origins != NULL)
        origins->pending = f->frames;
    if (f->stream != NULL && f->next < f->end)
        lose_the_rest(f);
    g_clear_pointer(&f->stream, elem_stream_close);
    if (origins != NULL)
        origins->pending = NULL;
    g_clear_pointer(&f->frames, g_array_unref);
}

/* The data came in `frame`, and what is found in it is told about `packet`. */
static void feed(flow *f, const elem_packet *packet, uint32_t frame, uint64_t position, slice data)
{
    traffic *seen = f->seen;
    endpoints latest = seen->ends;

    f->next = MAX(f->next, position + data.data.size + data.missing);
    seen->ends = f->ends;
    seen->fed = data.data;
    if (f->stream != NULL) {
        if (seen->origins != NULL)
            begin_tracing(f, frame);
        elem_stream_feed(f->stream, packet, (uint32_t)position, data.data, data.missing);
        if (seen->origins != NULL)
            end_tracing(f);
        if (f->stream->is_opaque)
            traffic_pass_over(seen, OBSTACLE_TLS, NULL, packet, 1);
    }
    seen->ends = latest;
}

static void stop_waiting(flow *f)
{
    if (f->waiting.data != NULL)
        g_queue_unlink(&f->seen->holes, &f->waiting);
    f->waiting.data = NULL;
}

/*
 * Feeds the early segments that are no longer early, and those after holes that end by `up_to`.
 * They belong to `filler`, the packet that closed the gap, or else to their own.
 */
static void feed_early(flow *f, uint64_t up_to, const elem_packet *filler)
{
    GTreeNode *node;

    while (f->early != NULL && (node = g_tree_node_first(f->early)) != NULL) {
        early_segment *segment = g_tree_node_value(node);

        if (segment->position > MAX(f->next, up_to))
            return;
        feed(f, filler != NULL ? filler : &segment->packet, segment->packet.frame,
             segment->position, (slice){octets_of(segment->data, segment->size), segment->missing});
        f->early_size -= sizeof *segment + segment->size + BUDGET_OVERHEAD;
        g_tree_remove(f->early, segment);
    }
    g_clear_pointer(&f->early, g_tree_destroy);
    stop_waiting(f);
}

/* Opens the stream at the lowest segment that has come. */
static void settle(flow *f, const elem_packet *filler)
{
    const early_segment *first = g_tree_node_value(g_tree_node_first(f->early));

    f->start = f->next = first->position;
    f->phase = FLOW_OPEN;
    f->stream = service_stream_new(f->seen, f->carried, &f->ends, (uint32_t)f->start, false);
    stop_waiting(f);
    feed_early(f, 0, filler);
}

static void end_earlier(flow *f)
{
    if (f->earlier == NULL)
        return;
    feed_early(f->earlier, UINT64_MAX, NULL);
    close_stream(f->earlier);
    g_clear_pointer(&f->earlier, g_free);
}

/* Feeds what is held, and ends the stream. */
static void flow_end(flow *f)
{
    end_earlier(f);
    if (f->phase == FLOW_SETTLING && f->early != NULL)
        settle(f, NULL);
    feed_early(f, UINT64_MAX, NULL);
    close_stream(f);
    f->phase = FLOW_ENDED;
}

static void release(budget_entry *entry, release_reason reason)
{
    flow *f = (flow *)entry;

    /* A stream that is between messages loses nothing, and one that is not says so itself. */
    if (reason == RELEASE_FOR_ROOM && f->early != NULL)
        traffic_pass_over(f->seen, OBSTACLE_STATE_LIMIT, NULL, &f->seen->packet,
                          (uint64_t)g_tree_nnodes(f->early));
    flow_end(f);
    g_hash_table_remove(f->seen->flows, &f->key);
    g_free(f);
}

static gint compare_segments(gconstpointer a, gconstpointer b, gpointer unused)
{
    const early_segment *left = a;
    const early_segment *right = b;

    (void)unused;
    if (left->position != right->position)
        return left->position < right->position ? -1 : 1;
    return (left->size < right->size) - (left->size > right->size);
}

static void hold(flow *f, uint64_t position, slice data)
{
    early_segment *segment = g_malloc(sizeof *segment + data.data.size);

    *segment = (early_segment){position, f->seen->packet, data.data.size, data.missing};
    memcpy(segment->data, data.data.data, data.data.size);
    if (f->early == NULL)
        f->early = g_tree_new_full(compare_segments, NULL, g_free, NULL);
    if (g_tree_lookup(f->early, segment) != NULL) {
        g_free(segment);
        return;
    }
    f->early_size += sizeof *segment + segment->size + BUDGET_OVERHEAD;
    g_tree_insert(f->early, segment, segment);
    /* cppcheck-suppress memleak ; the tree owns it */
}

flow *flow_open(traffic *seen, service carried)
{
    flow *f = g_new(flow, 1);

    *f = (flow){.entry.release = release,
                .key = traffic_key(seen, &seen->ends),
                .seen = seen,
                .ends = seen->ends,
                .carried = carried};
    g_hash_table_insert(seen->flows, &f->key, f);
    return f;
}

static void begin_waiting(flow *f, uint64_t acknowledged)
{
    f->acknowledged = acknowledged;
    f->waiting_since = f->seen->packet.time;
    f->waiting.data = f;
    g_queue_push_tail_link(&f->seen->holes, &f->waiting);
}

static void reset(flow *f, uint32_t sequence, flow_phase phase)
{
    flow_end(f);
    f->start = f->next = (UINT64_C(1) << 32) + sequence;
    f->end = f->first_size = 0;
    f->phase = phase;
    f->from_syn = f->syn_again = f->has_acknowledged = false;
}

void flow_begin(flow *f, uint32_t sequence, bool at_start)
{
    reset(f, sequence, FLOW_OPEN);
    f->from_syn = at_start;
    f->stream = service_stream_new(f->seen, f->carried, &f->ends, sequence, at_start);
}

void flow_begin_unsettled(flow *f, uint32_t sequence)
{
    reset(f, sequence, FLOW_SETTLING);
    begin_waiting(f, 0);
}

static void add_in_order(flow *f, uint64_t position, slice data)
{
    if (position > f->next) {
        hold(f, position, data);
        return;
    }
    feed(f, &f->seen->packet, f->seen->packet.frame, position, data);
    feed_early(f, 0, &f->seen->packet);
}

/* A stream cannot go back, so what lies before its start gets a stream of its own. */
static void begin_earlier(flow *f, uint64_t position)
{
    end_earlier(f);
    f->earlier = g_new(flow, 1);
    *f->earlier = (flow){
        .seen = f->seen,
        .ends = f->ends,
        .carried = f->carried,
        .stream = service_stream_new(f->seen, f->carried, &f->ends, (uint32_t)position, false),
        .next = position,
        .end = f->start,
    };
    f->start = position;
}

void flow_add(flow *f, uint64_t position, slice data)
{
    if (f->phase == FLOW_SETTLING) {
        hold(f, position, data);

        const early_segment *first = g_tree_node_value(g_tree_node_first(f->early));

        if (service_may_begin(f->carried, octets_of(first->data, first->size)))
            settle(f, &f->seen->packet);
        else if (g_tree_nnodes(f->early) >= SETTLING_SEGMENTS)
            settle(f, NULL);
        return;
    }
    if (position < f->start && !f->from_syn)
        begin_earlier(f, position);
    if (f->earlier != NULL && position < f->earlier->end) {
        add_in_order(f->earlier, position, slice_to(data, (size_t)(f->earlier->end - position)));
        if (f->earlier->next >= f->earlier->end)
            end_earlier(f);
    }
    add_in_order(f, position, data);
}

void flow_note_acknowledged(flow *f, uint32_t sequence)
{
    if (f->phase == FLOW_OPEN && f->early != NULL && flow_position(f, sequence) > f->next &&
        f->waiting.data == NULL)
        begin_waiting(f, flow_position(f, sequence));
}

static size_t footprint_of(const flow *f)
{
    return f != NULL ? sizeof *f + f->early_size + (f->stream != NULL ? STREAM_FOOTPRINT : 0) : 0;
}

void flow_conclude(flow *f)
{
    if (f->end != 0 && f->phase == FLOW_SETTLING)
        settle(f, NULL);
    if (f->end != 0 && f->next >= f->end && f->early == NULL)
        flow_end(f);
    budget_charge(&f->seen->state, &f->entry, footprint_of(f) + footprint_of(f->earlier));
}

void flows_pass_holes(traffic *seen)
{
    flow *f;

    while ((f = g_queue_peek_head(&seen->holes)) != NULL &&
           nanoseconds_between(f->waiting_since, seen->packet.time) > HOLE_PATIENCE) {
        stop_waiting(f);
        if (f->phase == FLOW_SETTLING)
            settle(f, NULL);
        else
            feed_early(f, f->acknowledged, NULL);
        flow_conclude(f);
    }
}
