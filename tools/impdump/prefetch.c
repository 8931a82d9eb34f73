#include "impdump/prefetch.h"

#include "lib/capture/ip.h"
#include "lib/capture/wrappers.h"
#include "mule/cdt.h"
#include "mule/quick_assembly.h"

/* Not GLib's threads, whose locks ThreadSanitizer cannot see. */
#include <pthread.h>

enum {
    BATCH_OCTETS = 1 << 18,
    BATCH_INFLATED = 1 << 21, /* what would pass this is left to the decoder */
    BATCHES_A_THREAD = 3,
    SEARCH = 8 /* messages that the decoder may pass over, as when they are repeats */
};

typedef struct message {
    span at;
    inflated payload; /* without data if it is of no use */
} message;

typedef struct batch {
    GString *packets; /* each a `captured`, and then its octets */
    GString *octets;  /* of the messages */
    GArray *messages;
    guint taken;
    bool done;
} batch;

/* The batches form a ring, and the counts of them only grow: replayed <= claimed <= filled. */
struct prefetch {
    elem_decoder *decoder;
    packet_handler *handler;
    void *context;
    quick_assembly assembly;
    pthread_t *workers;
    unsigned worker_count;
    size_t size;
    uint64_t replayed;
    /* The lock guards these, and each batch's `done`. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t claimed;
    uint64_t filled;
    bool closing;
    batch ring[];
};

static batch *batch_at(prefetch *self, uint64_t count)
{
    return &self->ring[count % self->size];
}

static void inflate_batch(const elem_decoder *decoder, const batch *b)
{
    size_t room = BATCH_INFLATED;

    for (guint i = 0; i < b->messages->len && room > 0; i++) {
        message *m = &g_array_index(b->messages, message, i);

        m->payload = cdt_inflate(decoder, octets_at(octets_of_buffer(b->octets), m->at), room);
        room = m->payload.status == INFLATE_TOO_LARGE ? 0 : room - m->payload.size;
        if (m->payload.status != INFLATE_OK)
            g_clear_pointer(&m->payload.data, g_free);
    }
}

/* With the lock held: inflates a batch that nobody has claimed, or else waits for a change. */
static void work_or_wait(prefetch *self)
{
    if (self->claimed == self->filled) {
        pthread_cond_wait(&self->changed, &self->lock);
        return;
    }

    batch *b = batch_at(self, self->claimed++);

    pthread_mutex_unlock(&self->lock);
    inflate_batch(self->decoder, b);
    pthread_mutex_lock(&self->lock);
    b->done = true;
    pthread_cond_broadcast(&self->changed);
}

static void *work(void *context)
{
    prefetch *self = context;

    pthread_mutex_lock(&self->lock);
    while (!self->closing)
        work_or_wait(self);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static bool take_payload(void *context, elem_octets wanted, inflated *payload)
{
    prefetch *self = context;
    batch *b = batch_at(self, self->replayed);

    for (guint i = b->taken; i < MIN(b->messages->len, b->taken + SEARCH); i++) {
        message *m = &g_array_index(b->messages, message, i);

        if (octets_equal(octets_at(octets_of_buffer(b->octets), m->at), wanted)) {
            b->taken = i + 1;
            *payload = m->payload;
            m->payload.data = NULL;
            return payload->data != NULL;
        }
    }
    return false;
}

static void replay_oldest(prefetch *self)
{
    batch *b = batch_at(self, self->replayed);
    captured packet;

    pthread_mutex_lock(&self->lock);
    while (!b->done)
        work_or_wait(self);
    b->done = false;
    pthread_mutex_unlock(&self->lock);
    for (size_t offset = 0; offset < b->packets->len; offset += packet.frame.data.size) {
        memcpy(&packet, b->packets->str + offset, sizeof packet);
        offset += sizeof packet;
        packet.frame.data.data = (const uint8_t *)b->packets->str + offset;
        self->handler(&packet, self->context);
    }
    for (guint i = 0; i < b->messages->len; i++)
        g_free(g_array_index(b->messages, message, i).payload.data);
    g_array_set_size(b->messages, 0);
    g_string_truncate(b->packets, 0);
    g_string_truncate(b->octets, 0);
    b->taken = 0;
    self->replayed++;
}

static void end_batch(prefetch *self)
{
    pthread_mutex_lock(&self->lock);
    self->filled++;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    if (self->filled - self->replayed == self->size)
        replay_oldest(self);
}

static elem_octets udp_data_of(const captured *packet)
{
    slice frame = packet->frame;
    ip_datagram datagram;

    if (!wrappers_find_ip(packet->link_type, &frame) || !ip_read(frame, &datagram) ||
        ip_is_fragment(&datagram) || datagram.ends.protocol != PROTOCOL_UDP)
        return NO_OCTETS;
    return octets_from(datagram.payload.data, UDP_HEADER);
}

void prefetch_add(const captured *packet, void *context)
{
    prefetch *self = context;
    batch *b = batch_at(self, self->filled);
    elem_octets found = quick_assembly_feed(&self->assembly, udp_data_of(packet));

    append_octets(b->packets, octets_of(packet, sizeof *packet));
    append_octets(b->packets, packet->frame.data);
    if (found.size > 0) {
        g_array_append_vals(b->messages, &(message){.at = {b->octets->len, found.size}}, 1);
        append_octets(b->octets, found);
    }
    if (b->packets->len + b->octets->len >= BATCH_OCTETS)
        end_batch(self);
}

prefetch *prefetch_new(elem_decoder *decoder, unsigned threads, packet_handler *handler,
                       void *context)
{
    size_t size = (size_t)threads * BATCHES_A_THREAD;
    prefetch *self = g_malloc(sizeof *self + size * sizeof *self->ring);

    *self = (prefetch){.decoder = decoder,
                       .handler = handler,
                       .context = context,
                       .workers = g_new(pthread_t, threads),
                       .size = size};
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    for (size_t i = 0; i < size; i++)
        self->ring[i] = (batch){.packets = g_string_new(NULL),
                                .octets = g_string_new(NULL),
                                .messages = g_array_new(FALSE, FALSE, sizeof(message))};
    decoder->supplier = (payload_supplier){take_payload, self};
    /* If the system refuses a thread, the others do its work. */
    while (self->worker_count + 1 < threads &&
           pthread_create(&self->workers[self->worker_count], NULL, work, self) == 0)
        self->worker_count++;
    return self;
}

void prefetch_finish(prefetch *self)
{
    end_batch(self);
    while (self->replayed < self->filled)
        replay_oldest(self);
    pthread_mutex_lock(&self->lock);
    self->closing = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    while (self->worker_count > 0)
        pthread_join(self->workers[--self->worker_count], NULL);
    self->decoder->supplier = (payload_supplier){0};
    for (size_t i = 0; i < self->size; i++) {
        buffer_free(self->ring[i].packets);
        buffer_free(self->ring[i].octets);
        g_array_unref(self->ring[i].messages);
    }
    quick_assembly_clear(&self->assembly);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    g_free(self->workers);
    g_free(self);
}
