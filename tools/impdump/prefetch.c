#include "impdump/prefetch.h"

#include "impdump/crew.h"
#include "lib/capture/ip.h"
#include "lib/capture/wrappers.h"
#include "mule/cdt.h"
#include "mule/quick_assembly.h"

enum {
    BATCH_OCTETS = 1 << 18,
    BATCH_INFLATED = 1 << 21, /* what would pass this is left to the decoder */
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
} batch;

struct prefetch {
    elem_decoder *decoder;
    packet_handler *handler;
    void *context;
    quick_assembly assembly;
    crew *workers; /* NULL until there is something to inflate */
    unsigned threads;
    batch *replayed;
};

static void inflate_batch(void *slot, void *context)
{
    const batch *b = slot;
    const elem_decoder *decoder = ((const prefetch *)context)->decoder;
    size_t room = BATCH_INFLATED;

    for (guint i = 0; i < b->messages->len && room > 0; i++) {
        message *m = &g_array_index(b->messages, message, i);

        m->payload = cdt_inflate(decoder, octets_at(octets_of_buffer(b->octets), m->at), room);
        room = m->payload.status == INFLATE_TOO_LARGE ? 0 : room - m->payload.size;
        if (m->payload.status != INFLATE_OK)
            g_clear_pointer(&m->payload.data, g_free);
    }
}

static bool take_payload(void *context, elem_octets wanted, inflated *payload)
{
    batch *b = ((const prefetch *)context)->replayed;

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

static void replay_batch(void *slot, void *context)
{
    prefetch *self = context;
    batch *b = slot;
    captured packet;

    self->replayed = b;
    self->decoder->supplier = (payload_supplier){take_payload, self};
    for (size_t offset = 0; offset < b->packets->len; offset += packet.frame.data.size) {
        memcpy(&packet, b->packets->str + offset, sizeof packet);
        offset += sizeof packet;
        packet.frame.data.data = (const uint8_t *)b->packets->str + offset;
        self->handler(&packet, self->context);
    }
    self->decoder->supplier = (payload_supplier){0};
    for (guint i = 0; i < b->messages->len; i++)
        g_free(g_array_index(b->messages, message, i).payload.data);
    g_array_set_size(b->messages, 0);
    g_string_truncate(b->packets, 0);
    g_string_truncate(b->octets, 0);
    b->taken = 0;
}

static void clear_batch(void *slot)
{
    batch *b = slot;

    buffer_free(b->packets);
    buffer_free(b->octets);
    g_array_unref(b->messages);
}

static batch *present_batch(prefetch *self)
{
    static const crew_job job = {sizeof(batch), inflate_batch, replay_batch, clear_batch};

    if (self->workers == NULL)
        self->workers = crew_new(&job, self->threads, self);

    batch *b = crew_slot(self->workers);

    if (b->packets == NULL)
        *b = (batch){.packets = g_string_new(NULL),
                     .octets = g_string_new(NULL),
                     .messages = g_array_new(FALSE, FALSE, sizeof(message))};
    return b;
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
    elem_octets found = quick_assembly_feed(&self->assembly, udp_data_of(packet));

    if (found.size == 0 && self->workers == NULL) {
        self->handler(packet, self->context);
        return;
    }

    batch *b = present_batch(self);

    append_octets(b->packets, octets_of(packet, sizeof *packet));
    append_octets(b->packets, packet->frame.data);
    if (found.size > 0) {
        g_array_append_vals(b->messages, &(message){.at = {b->octets->len, found.size}}, 1);
        append_octets(b->octets, found);
    }
    if (b->packets->len + b->octets->len >= BATCH_OCTETS)
        crew_hand_in(self->workers);
}

prefetch *prefetch_new(elem_decoder *decoder, unsigned threads, packet_handler *handler,
                       void *context)
{
    prefetch *self = g_new(prefetch, 1);

    *self =
        (prefetch){.decoder = decoder, .handler = handler, .context = context, .threads = threads};
    return self;
}

void prefetch_finish(prefetch *self)
{
    if (self->workers != NULL) {
        batch *last = present_batch(self);

        crew_wait(self->workers);
        inflate_batch(last, self);
        replay_batch(last, self);
        crew_free(self->workers);
    }
    quick_assembly_clear(&self->assembly);
    g_free(self);
}
