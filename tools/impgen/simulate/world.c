#include "impgen/simulate/world.h"

#include "base/calendar.h"
#include "base/lines.h"
#include "lib/transmit/transmitter.h"

enum {
    TRUTH_VERSION = 1,
    TCP_OVERHEAD = 40, /* with IP's header */
    UDP_OVERHEAD = 28,
    FILLING_LINE = 64
};

typedef struct event {
    uint64_t time;
    uint64_t serial;
    happening *what;
    void *context;
} event;

typedef struct channel {
    const link_plan *link;
    GQueue *queues;  /* by the sender's place in the link, served in turn */
    uint64_t *wakes; /* when each sender is next looked at, after its EMCON */
    guint turn;
    GQueue in_flight;
    bool is_busy;
} channel;

typedef struct leftover {
    void *thing;
    GDestroyNotify destroy;
} leftover;

static void free_frame(gpointer packet)
{
    g_bytes_unref(((frame *)packet)->data);
    g_free(packet);
}

static void free_channel(gpointer data)
{
    channel *c = data;

    for (guint i = 0; i < c->link->nodes->len; i++)
        g_queue_clear_full(&c->queues[i], free_frame);
    g_queue_clear_full(&c->in_flight, free_frame);
    g_free(c->wakes);
    g_free(c->queues);
    g_free(c);
}

static void free_leftover(gpointer data)
{
    ((leftover *)data)->destroy(((leftover *)data)->thing);
    g_free(data);
}

world world_new(const scenario *plan, uint64_t seed, GString *capture)
{
    world w = {
        .plan = plan,
        .dice = rng_new(seed, 0),
        .writer = capture_writer_new(capture),
        .truth = json_pack("{s:i, s:I, s:[], s:[], s:[], s:[]}", "version", TRUTH_VERSION, "seed",
                           (json_int_t)seed, "transactions", "transfers", "articles", "deliveries"),
        .events = g_sequence_new(g_free),
        .channels = g_ptr_array_new_with_free_func(free_channel),
        .leftovers = g_ptr_array_new_with_free_func(free_leftover),
    };

    for (guint i = 0; i < plan->links->len; i++) {
        const link_plan *link = plan->links->pdata[i];
        channel c = {.link = link,
                     .queues = g_new0(GQueue, link->nodes->len),
                     .wakes = g_new0(uint64_t, link->nodes->len)};

        g_ptr_array_add(w.channels, g_memdup2(&c, sizeof c));
    }
    return w;
}

void world_clear(world *w)
{
    g_sequence_free(w->events);
    g_ptr_array_unref(w->channels);
    g_ptr_array_unref(w->leftovers);
    json_decref(w->truth);
}

static gint compare_events(gconstpointer a, gconstpointer b, gpointer unused)
{
    const event *left = a;
    const event *right = b;

    (void)unused;
    if (left->time != right->time)
        return left->time < right->time ? -1 : 1;
    return left->serial < right->serial ? -1 : 1;
}

void world_after(world *w, uint64_t delay, happening *what, void *context)
{
    event next = {w->now + delay, w->serial++, what, context};

    if (delay < UINT64_MAX - w->now)
        g_sequence_insert_sorted(w->events, g_memdup2(&next, sizeof next), compare_events, NULL);
}

bool world_run(world *w, size_t max_size)
{
    while (!g_sequence_is_empty(w->events)) {
        GSequenceIter *first = g_sequence_get_begin_iter(w->events);
        event next = *(const event *)g_sequence_get(first);

        if (next.time > w->plan->duration || w->writer.out->len > max_size)
            return false;
        g_sequence_remove(first);
        w->now = next.time;
        next.what(w, next.context);
    }
    return true;
}

void *world_own(world *w, void *thing, GDestroyNotify destroy)
{
    g_ptr_array_add(w->leftovers, g_memdup2(&(leftover){thing, destroy}, sizeof(leftover)));
    return thing;
}

elem_time world_time(const world *w)
{
    return time_of_nanoseconds(CAPTURE_START * NANOSECONDS + (int64_t)w->now * 1000);
}

/* The end of the periods that run on from `time`, or `time` itself. */
static uint64_t end_of(const GArray *periods, uint64_t time)
{
    for (guint i = 0; i < periods->len;) {
        const period *within = &g_array_index(periods, period, i++);

        if (within->from <= time && time < within->to) {
            time = within->to;
            i = 0;
        }
    }
    return time;
}

uint64_t world_silence(const world *w, const node_plan *node)
{
    return end_of(node->emcon, w->now) - w->now;
}

uint64_t world_wait_for(const world *w, const link_plan *link, const node_plan *from)
{
    uint64_t start = w->now;

    for (uint64_t later; (later = end_of(link->outages, end_of(from->emcon, start))) != start;)
        start = later;
    return start == UINT64_MAX ? start : start - w->now + link->delay;
}

json_t *world_record(const world *w, const char *list, json_t *entry)
{
    json_array_append_new(json_object_get(w->truth, list), entry);
    return entry;
}

uint64_t link_airtime(const link_plan *link, size_t octets)
{
    return (uint64_t)octets * 8 * G_USEC_PER_SEC / link->rate + 1;
}

static void land(world *w, void *context)
{
    frame *packet = g_queue_pop_head(&((channel *)context)->in_flight);

    packet->landed(w, packet);
    free_frame(packet);
}

static void serve(world *w, void *context);

static void fall_idle(world *w, void *context)
{
    ((channel *)context)->is_busy = false;
    world_after(w, 0, serve, context);
}

static void transmit(world *w, channel *c, frame *packet)
{
    elem_octets data = octets_of_bytes(packet->data);
    uint64_t airtime =
        link_airtime(c->link, data.size + (packet->tcp_flags != 0 ? TCP_OVERHEAD : UDP_OVERHEAD));

    w->writer.microseconds = packet->sent_at = w->now;
    if (packet->tcp_flags != 0)
        capture_write_tcp(&w->writer, packet->ends, packet->sequence, packet->acknowledged,
                          packet->tcp_flags, data);
    else
        capture_write_pdu(&w->writer, packet->ends, data);
    c->is_busy = true;
    g_queue_push_tail(&c->in_flight, packet);
    world_after(w, airtime, fall_idle, c);
    world_after(w, airtime + c->link->delay, land, c);
}

static void serve(world *w, void *context)
{
    channel *c = context;
    const GPtrArray *nodes = c->link->nodes;

    for (guint i = 0; i < nodes->len && !c->is_busy; i++) {
        guint position = c->turn++ % nodes->len;
        uint64_t silence = world_silence(w, nodes->pdata[position]);

        if (c->queues[position].length == 0)
            continue;
        if (silence == 0) {
            transmit(w, c, g_queue_pop_head(&c->queues[position]));
        } else if (c->wakes[position] != w->now + silence) {
            c->wakes[position] = w->now + silence;
            world_after(w, silence, serve, c);
        }
    }
}

void world_send(world *w, const frame *packet)
{
    channel *c = w->channels->pdata[packet->link->index];
    guint position = 0;

    g_ptr_array_find(packet->link->nodes, packet->from, &position);
    g_queue_push_tail(&c->queues[position], g_memdup2(packet, sizeof *packet));
    world_after(w, 0, serve, c);
}

bool world_hears(world *w, const frame *packet)
{
    return rng_below(&w->dice, CERTAIN) >= packet->link->loss &&
           end_of(packet->link->outages, packet->sent_at) == packet->sent_at;
}

GString *world_text_of(world *w, const message_plan *message)
{
    static const char letters[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS;
    GString *text = g_string_new(NULL);

    text_append_lines(text, octets_of_string(message->text), "", "\r\n");
    for (size_t i = 1; i <= message->size; i++) {
        g_string_append_c(text, letters[rng_below(&w->dice, sizeof letters - 1)]);
        g_string_append(text, i % FILLING_LINE == 0 || i == message->size ? "\r\n" : "");
    }
    return text;
}
