#include "generate/transmit.h"

#include "capture/traffic.h"
#include "generate/feed_nntp.h"
#include "mail/envelope.h"
#include "mule/cdt.h"
#include "mule/parameters.h"
#include "mule/wrap.h"

enum {
    LIFETIME = 24 * 3600,
    ENVELOPE_REACH = 4096
};

void transmit_stream(transmitter *link, elem_octets data)
{
    if (!link->connected)
        connection_open(link, IMP_PORT);
    connection_send(link, SIDE_CLIENT, data);
}

/* An Ack goes from its node to the source, and anything else from the source to the group. */
static void write_pdu(transmitter *link, elem_octets pdu)
{
    uint16_t port = link->settings->port != 0 ? link->settings->port : PMUL_DATA_PORT;
    uint32_t source = link->settings->sending.source;
    socket_pair ends = {source, LINK_GROUP, port, port};

    if (pdu.size >= AT_MESSAGE && pdu.data[AT_TYPE] == PDU_ACK)
        ends = (socket_pair){get_u32(pdu.data + AT_SOURCE), source, (uint16_t)(port + 1),
                             (uint16_t)(port + 1)};
    capture_write_udp(&link->writer, ends, pdu);
}

void transmit_datagrams(transmitter *link, elem_octets data, const span *places, size_t count)
{
    GArray *order = link_cross(link, count, NULL);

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

    GArray *order = link_cross(link, s->total + 1U, s->had);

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
                 parameter_read_priority(envelope_line_value(payload, "MT-PRIORITY"), &priority);

    cdt_clear(&opened);
    elem_decoder_free(decoder);
    return (uint8_t)mapped_priority(given ? priority : 0);
}

GString *message_of(elem_octets data)
{
    elem_kind kind = elem_detect(data.data, data.size);

    if (kind != ELEM_KIND_MULE && kind != ELEM_KIND_P1)
        return kind == ELEM_KIND_CDT ? buffer_of(data) : NULL;

    GString *message = g_string_new(NULL);

    mule_wrap(message, data, true);
    return message;
}

bool transmit_any(transmitter *link, elem_octets data)
{
    GString *message = message_of(data);
    bool sent = true;

    if (message != NULL)
        sent = transmit_message(link, octets_of_buffer(message),
                                message_priority(octets_of_buffer(message)));
    else if (elem_detect(data.data, data.size) == ELEM_KIND_NEWS)
        transmit_news(link, data);
    else
        transmit_stream(link, data);
    buffer_free(message);
    return sent;
}
