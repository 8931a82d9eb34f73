#include "generate/transmit.h"

#include "capture/tcp.h"
#include "mule/cdt.h"
#include "mule/envelope.h"
#include "mule/parameters.h"
#include "mule/wrap.h"

/* Addresses from the ranges for documentation (RFC 5737 and RFC 6676). */
#define SENDER 0xc0000201U
#define RECEIVER 0xc0000202U
#define GROUP 0xe9fc0001U

enum {
    CLIENT_PORT = 49152,
    CLIENT_START = 1000000,
    SERVER_START = 2000000,
    FLIGHT = 16,       /* segments between acknowledgements */
    REORDER_REACH = 4, /* how far a packet may fall behind */
    LIFETIME = 24 * 3600,
    ENVELOPE_REACH = 4096,
    USUAL_PRIORITY = 6
};

const link_settings link_defaults = {
    .repairs = 20,
    .segment_size = 1460,
    .pdu_size = 1024,
    .sending = {.source = SENDER,
                .message = 1,
                .priority = USUAL_PRIORITY,
                .checksum = CHECKSUM_FLETCHER},
    .destinations = {RECEIVER},
    .destination_count = 1,
};

transmitter transmitter_new(const link_settings *settings, GString *out)
{
    return (transmitter){.settings = settings,
                         .writer = capture_writer_new(out),
                         .dice = rng_new(settings->seed, 0)};
}

static bool happens(transmitter *link, uint32_t chance)
{
    return chance > 0 && rng_below(&link->dice, CERTAIN) < chance;
}

/* Which of `count` packets arrive, in what order: an array of their indexes. Skips those `had`. */
static GArray *cross_link(transmitter *link, size_t count, const bool *had)
{
    GArray *order = g_array_new(FALSE, FALSE, sizeof(size_t));

    for (size_t i = 0; i < count; i++) {
        if ((had != NULL && had[i]) || happens(link, link->settings->loss))
            continue;
        g_array_append_val(order, i);
        if (happens(link, link->settings->duplicate))
            g_array_append_val(order, i);
    }
    for (size_t i = 0; i + 1 < order->len; i++) {
        if (!happens(link, link->settings->reorder))
            continue;

        size_t *indexes = &g_array_index(order, size_t, i);
        size_t later = 1 + rng_below(&link->dice, MIN(REORDER_REACH, order->len - i - 1));
        size_t held = indexes[0];

        indexes[0] = indexes[later];
        indexes[later] = held;
    }
    return order;
}

static socket_pair connection_of(const transmitter *link)
{
    return (socket_pair){SENDER, RECEIVER, CLIENT_PORT,
                         link->settings->port != 0 ? link->settings->port : IMP_PORT};
}

static void write_control(transmitter *link, bool from_server, uint32_t client, uint32_t server,
                          uint8_t flags)
{
    socket_pair ends = connection_of(link);

    capture_write_tcp(&link->writer, from_server ? socket_pair_reversed(ends) : ends,
                      from_server ? server : client, from_server ? client : server, flags,
                      octets_of("", 0));
}

/* What is still lost after the repairs was missed by the capture alone, and is acknowledged. */
static void transmit_flight(transmitter *link, elem_octets data)
{
    size_t size = link->settings->segment_size;
    bool had[FLIGHT] = {false};

    for (uint32_t round = 0; round <= link->settings->repairs; round++) {
        GArray *order = cross_link(link, (data.size + size - 1) / size, had);

        for (guint i = 0; i < order->len; i++) {
            size_t index = g_array_index(order, size_t, i);

            had[index] = true;
            capture_write_tcp(&link->writer, connection_of(link),
                              link->sequence + (uint32_t)(index * size), SERVER_START + 1,
                              TCP_ACK | TCP_PSH, octets_at(data, (span){index * size, size}));
        }
        g_array_unref(order);
        if (link->settings->loss == 0)
            break;
    }
    link->sequence += (uint32_t)data.size;
    write_control(link, true, link->sequence, SERVER_START + 1, TCP_ACK);
}

void transmit_stream(transmitter *link, elem_octets data)
{
    size_t flight = FLIGHT * link->settings->segment_size;

    if (!link->connected) {
        link->connected = true;
        link->sequence = CLIENT_START + 1;
        write_control(link, false, CLIENT_START, 0, TCP_SYN);
        write_control(link, true, link->sequence, SERVER_START, TCP_SYN | TCP_ACK);
        write_control(link, false, link->sequence, SERVER_START + 1, TCP_ACK);
    }
    for (size_t offset = 0; offset < data.size; offset += flight)
        transmit_flight(link, octets_at(data, (span){offset, flight}));
}

void transmit_end(transmitter *link)
{
    if (!link->connected)
        return;
    write_control(link, false, link->sequence, SERVER_START + 1, TCP_FIN | TCP_ACK);
    write_control(link, true, link->sequence + 1, SERVER_START + 1, TCP_FIN | TCP_ACK);
    write_control(link, false, link->sequence + 1, SERVER_START + 2, TCP_ACK);
    link->connected = false;
}

/* An Ack goes from its node to the source, and anything else from the source to the group. */
static void write_pdu(transmitter *link, elem_octets pdu)
{
    uint16_t port = link->settings->port != 0 ? link->settings->port : PMUL_DATA_PORT;
    uint32_t source = link->settings->sending.source;
    socket_pair ends = {source, GROUP, port, port};

    if (pdu.size >= AT_MESSAGE && pdu.data[AT_TYPE] == PDU_ACK)
        ends = (socket_pair){get_u32(pdu.data + AT_SOURCE), source, (uint16_t)(port + 1),
                             (uint16_t)(port + 1)};
    capture_write_udp(&link->writer, ends, pdu);
}

void transmit_datagrams(transmitter *link, elem_octets data, const span *places, size_t count)
{
    GArray *order = cross_link(link, count, NULL);

    for (guint i = 0; i < order->len; i++)
        write_pdu(link, octets_at(data, places[g_array_index(order, size_t, i)]));
    g_array_unref(order);
}

typedef struct sending {
    pmul_sending name;
    elem_octets message;
    size_t part_size;
    uint16_t total;
    bool *had; /* [0] stands for the Address PDU, and [n] for Data PDU n */
    GString *pdu;
} sending;

static void send_part(transmitter *link, sending *s, size_t number, size_t destinations)
{
    g_string_truncate(s->pdu, 0);
    if (number == 0)
        pdu_write_address(s->pdu, &s->name, s->total, link->settings->destinations, destinations,
                          link->messages);
    else
        pdu_write_data(s->pdu, &s->name, (uint16_t)number,
                       octets_at(s->message, (span){(number - 1) * s->part_size, s->part_size}));
    write_pdu(link, octets_of_buffer(s->pdu));
}

/* Every receiver hears what the capture does. Returns whether they now have the message. */
static bool send_round(transmitter *link, sending *s)
{
    const link_settings *settings = link->settings;
    GArray *missing = NULL;

    s->had[0] = false;

    GArray *order = cross_link(link, s->total + 1U, s->had);

    for (guint i = 0; i < order->len; i++) {
        s->had[g_array_index(order, size_t, i)] = true;
        send_part(link, s, g_array_index(order, size_t, i), settings->destination_count);
    }
    g_array_unref(order);
    for (uint32_t number = 1; number <= s->total; number++) {
        if (!s->had[number])
            ranges_add(&missing, (pdu_range){(uint16_t)number, (uint16_t)number});
    }
    /* A receiver that did not hear its name does not answer. */
    for (size_t i = 0; s->had[0] && i < settings->destination_count; i++) {
        pdu_write_ack(g_string_truncate(s->pdu, 0), &s->name, settings->destinations[i], missing,
                      settings->pdu_size);
        write_pdu(link, octets_of_buffer(s->pdu));
    }

    bool done = s->had[0] && missing == NULL;

    g_clear_pointer(&missing, g_array_unref);
    return done;
}

bool transmit_message(transmitter *link, elem_octets message, uint8_t priority)
{
    sending s = {.name = link->settings->sending,
                 .message = message,
                 .part_size = link->settings->pdu_size - AT_BODY};
    size_t total = MAX(1, (message.size + s.part_size - 1) / s.part_size);
    bool done = false;

    if (total > UINT16_MAX)
        return false;
    s.name.message += link->messages++;
    s.name.priority = priority;
    s.name.expiry =
        (uint32_t)(CAPTURE_START + link->writer.microseconds / G_USEC_PER_SEC + LIFETIME);
    s.total = (uint16_t)total;
    s.had = g_new0(bool, total + 1);
    s.pdu = g_string_new(NULL);
    for (uint32_t round = 0; round <= link->settings->repairs && !done; round++)
        done = send_round(link, &s);
    if (done)
        send_part(link, &s, 0, 0);
    buffer_free(s.pdu);
    g_free(s.had);
    return true;
}

uint8_t message_priority(elem_octets message)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    cdt opened;

    /* The sender's line is at the start. */
    cdt_open(&opened, decoder, octets_at(message, (span){0, ENVELOPE_REACH}));

    elem_octets payload = octets_of(opened.payload.data, opened.payload.size);
    int priority = 0;
    bool given = payload.size > 0 &&
                 parameter_read_priority(envelope_sender_value(payload, "MT-PRIORITY"), &priority);

    cdt_clear(&opened);
    elem_decoder_free(decoder);
    return (uint8_t)mapped_priority(given ? priority : 0);
}

bool transmit_any(transmitter *link, elem_octets data)
{
    elem_kind kind = elem_detect(data.data, data.size);

    if (kind != ELEM_KIND_MULE && kind != ELEM_KIND_CDT) {
        transmit_stream(link, data);
        return true;
    }

    GString *wrapped = g_string_new(NULL);

    if (kind == ELEM_KIND_MULE) {
        mule_wrap(wrapped, data, true);
        data = octets_of_buffer(wrapped);
    }

    bool sent = transmit_message(link, data, message_priority(data));

    buffer_free(wrapped);
    return sent;
}
