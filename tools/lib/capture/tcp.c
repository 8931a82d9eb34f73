#include "lib/capture/tcp.h"

#include "base/calendar.h"
#include "base/hash.h"

/* An acknowledgement may overtake its data by this much, where captures were merged. */
#define HOLE_PATIENCE NANOSECONDS

/* A segment that came before the octets ahead of it. */
typedef struct early_segment {
    uint64_t position;
    elem_packet packet;
    size_t size;
    size_t missing;
    uint8_t data[];
} early_segment;

/* One direction of a connection. Positions are sequence numbers that do not wrap. */
typedef struct flow {
    budget_entry entry;
    uint64_t key;
    traffic *seen;
    endpoints ends;
    elem_kind kind;
    elem_stream *stream; /* NULL before the first octet, and once it has ended */
    uint64_t start;
    uint64_t next;
    uint64_t end; /* of its octets, once a FIN or RST has come; otherwise 0 */
    bool placed;  /* `start` and `next` are set */
    GTree *early;
    size_t early_size;
    GList waiting; /* in seen->holes while its data is set */
    int64_t waiting_since;
    uint64_t acknowledged;
} flow;

static uint64_t key_of(const traffic *seen, const endpoints *ends)
{
    return hash_octets(seen->seed, octets_of(ends, sizeof *ends));
}

static endpoints reversed(const endpoints *ends)
{
    endpoints back = *ends;

    memcpy(back.source, ends->destination, sizeof back.source);
    memcpy(back.destination, ends->source, sizeof back.destination);
    back.source_port = ends->destination_port;
    back.destination_port = ends->source_port;
    return back;
}

static flow *find(const traffic *seen, const endpoints *ends)
{
    uint64_t key = key_of(seen, ends);

    return g_hash_table_lookup(seen->flows, &key);
}

static uint64_t position_of(const flow *f, uint32_t sequence)
{
    uint32_t ahead = sequence - (uint32_t)f->next;

    return ahead <= INT32_MAX ? f->next + ahead : f->next - (0U - ahead);
}

static void feed(flow *f, const elem_packet *packet, uint64_t position, slice data)
{
    traffic *seen = f->seen;
    endpoints latest = seen->ends;

    f->next = MAX(f->next, position + data.data.size + data.missing);
    seen->ends = f->ends;
    seen->fed = data.data;
    elem_stream_feed(f->stream, packet, (uint32_t)position, data.data, data.missing);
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
        feed(f, filler != NULL ? filler : &segment->packet, segment->position,
             (slice){octets_of(segment->data, segment->size), segment->missing});
        f->early_size -= sizeof *segment + segment->size + BUDGET_OVERHEAD;
        g_tree_remove(f->early, segment);
    }
    g_clear_pointer(&f->early, g_tree_destroy);
    stop_waiting(f);
}

static void end_stream(flow *f)
{
    feed_early(f, UINT64_MAX, NULL);
    f->seen->fed = NO_OCTETS;
    g_clear_pointer(&f->stream, elem_stream_close);
}

static void release(budget_entry *entry, release_reason reason)
{
    flow *f = (flow *)entry;

    if (reason == RELEASE_FOR_ROOM && f->stream != NULL)
        f->seen->dropped++;
    end_stream(f);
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

/* Begins a stream, after ending any that the same ports carried before. */
static void begin_stream(flow *f, uint32_t sequence, bool at_start)
{
    end_stream(f);
    f->start = f->next = (UINT64_C(1) << 32) + sequence;
    f->end = f->acknowledged = 0;
    f->placed = true;
    f->stream = elem_stream_new(f->seen->tracker, f->kind, sequence, at_start);
}

static void note_acknowledgement(traffic *seen, flow *f, uint32_t sequence)
{
    if (f == NULL || f->early == NULL || position_of(f, sequence) <= f->next ||
        f->waiting.data != NULL)
        return;
    f->acknowledged = position_of(f, sequence);
    f->waiting_since = seen->packet.time;
    f->waiting.data = f;
    g_queue_push_tail_link(&seen->holes, &f->waiting);
}

static void conclude(flow *f)
{
    if (f->end != 0 && f->next >= f->end && f->early == NULL)
        end_stream(f);
    budget_charge(&f->seen->state, &f->entry,
                  sizeof *f + f->early_size + (f->stream != NULL ? STREAM_FOOTPRINT : 0));
}

void tcp_pass_holes(traffic *seen)
{
    flow *f;

    while ((f = g_queue_peek_head(&seen->holes)) != NULL &&
           nanoseconds_between(f->waiting_since, seen->packet.time) > HOLE_PATIENCE) {
        stop_waiting(f);
        feed_early(f, f->acknowledged, NULL);
        conclude(f);
    }
}

static void add_data(flow *f, uint32_t sequence, slice data)
{
    uint64_t position = position_of(f, sequence);

    /* After the end, anything but a retransmission is a new connection whose SYN was missed. */
    if (!f->placed || (f->stream == NULL && (position < f->start || position >= f->next))) {
        begin_stream(f, sequence, false);
        position = f->next;
    }
    if (f->stream == NULL)
        return;
    if (position > f->next) {
        hold(f, position, data);
        return;
    }
    feed(f, &f->seen->packet, position, data);
    feed_early(f, 0, &f->seen->packet);
}

/* What a connection that is not known yet carries. */
static elem_kind kind_of(const traffic *seen, elem_octets data)
{
    if (traffic_has_port(seen, seen->settings->imp_ports))
        return ELEM_KIND_IMP;
    if (traffic_has_port(seen, seen->settings->nntp_ports))
        return ELEM_KIND_NNTP;
    return seen->settings->heuristics && elem_is_imp(data) ? ELEM_KIND_IMP : ELEM_KIND_UNKNOWN;
}

static flow *open_flow(traffic *seen, elem_kind kind)
{
    flow *f = g_new(flow, 1);

    *f = (flow){.entry.release = release,
                .key = key_of(seen, &seen->ends),
                .seen = seen,
                .ends = seen->ends,
                .kind = kind};
    g_hash_table_insert(seen->flows, &f->key, f);
    return f;
}

void tcp_add(traffic *seen, slice segment)
{
    const uint8_t *p = segment.data.data;
    size_t header = segment.data.size >= TCP_HEADER ? (size_t)(p[12] >> 4) * 4 : 0;

    if (header < TCP_HEADER || header > segment.data.size)
        return;

    uint8_t flags = p[13];
    uint32_t sequence = get_u32(p + 4) + ((flags & TCP_SYN) != 0);
    slice data = slice_from(segment, header);
    size_t size = data.data.size + data.missing;
    endpoints back = reversed(&seen->ends);
    flow *f = find(seen, &seen->ends);
    flow *peer = find(seen, &back);

    if (f == NULL) {
        elem_kind kind = peer != NULL ? peer->kind : kind_of(seen, data.data);

        if (kind == ELEM_KIND_UNKNOWN)
            return;
        f = open_flow(seen, kind);
    }
    if ((flags & TCP_SYN) != 0 &&
        (!f->placed || (uint32_t)f->start != sequence || f->stream == NULL))
        begin_stream(f, sequence, true);
    /* A reset may carry a few words of explanation, which are no part of the stream. */
    if (size > 0 && (flags & TCP_RST) == 0)
        add_data(f, sequence, data);
    if (f->placed && (flags & (TCP_FIN | TCP_RST)) != 0)
        f->end = position_of(f, sequence) + ((flags & TCP_RST) == 0 ? size : 0);
    if ((flags & TCP_ACK) != 0)
        note_acknowledgement(seen, peer, get_u32(p + 8));
    conclude(f);
}
