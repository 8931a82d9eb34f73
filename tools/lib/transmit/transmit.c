#include "lib/transmit/transmit.h"

#include "lib/capture/traffic.h"
#include "lib/transmit/feed_nntp.h"
#include "mule/cdt.h"
#include "mule/parameters.h"
#include "mule/wrap.h"
#include "node/pmul_listener.h"
#include "node/pmul_sender.h"

enum {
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
    capture_write_pdu(&link->writer, ends, pdu);
}

void transmit_datagrams(transmitter *link, elem_octets data, const span *places, size_t count)
{
    GArray *order = link_cross(link, count, NULL);

    for (guint i = 0; i < order->len; i++)
        write_pdu(link, octets_at(data, places[g_array_index(order, size_t, i)]));
    g_array_unref(order);
}

/* Every destination hears what the capture does, so one listener stands for them all. */
static void send_round(transmitter *link, pmul_sender *sender, pmul_listener *heard)
{
    GPtrArray *pdus = sender_round(sender);
    GArray *order = link_cross(link, pdus->len, NULL);
    GString *ack = g_string_new(NULL);

    for (guint i = 0; i < order->len; i++) {
        elem_octets pdu = octets_of_bytes(pdus->pdata[g_array_index(order, size_t, i)]);

        write_pdu(link, pdu);
        buffer_free(listener_hear(heard, pdu));
    }
    for (size_t i = 0; i < link->settings->destination_count; i++) {
        pmul_listener destination = *heard;

        destination.node = link->settings->destinations[i];
        if (listener_answer(&destination, g_string_truncate(ack, 0), MAX_UDP_DATA)) {
            write_pdu(link, octets_of_buffer(ack));
            sender_hear(sender, octets_of_buffer(ack));
        }
    }
    heard->owes_answer = false;
    buffer_free(ack);
    g_array_unref(order);
    g_ptr_array_unref(pdus);
}

bool transmit_message(transmitter *link, elem_octets message, uint8_t priority)
{
    const link_settings *settings = link->settings;
    pmul_sending name = settings->sending;
    pmul_listener heard = {.node = settings->destinations[0], .trusts_total = true};

    name.message += link->messages++;
    name.priority = priority;
    name.expiry =
        (uint32_t)(CAPTURE_START + link->writer.microseconds / G_USEC_PER_SEC + MESSAGE_LIFETIME);

    pmul_sender *sender = sender_new(&name, message, settings->pdu_size, settings->destinations,
                                     settings->destination_count);

    if (sender == NULL)
        return false;
    for (uint32_t round = 0; round <= settings->repairs && !sender_is_done(sender); round++)
        send_round(link, sender, &heard);
    if (sender_is_done(sender)) {
        GPtrArray *farewell = sender_round(sender);

        write_pdu(link, octets_of_bytes(farewell->pdata[0]));
        g_ptr_array_unref(farewell);
    }
    listener_clear(&heard);
    sender_free(sender);
    return true;
}

uint8_t message_priority(elem_octets message)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    cdt opened;

    /* The sender's line is at the start. */
    cdt_open(&opened, decoder, octets_at(message, (span){0, ENVELOPE_REACH}));

    uint8_t priority = payload_priority(cdt_payload(&opened));

    cdt_clear(&opened);
    elem_decoder_free(decoder);
    return priority;
}

GString *message_of(elem_octets data, tagging tags)
{
    elem_kind kind = elem_detect(data.data, data.size);

    if (kind != ELEM_KIND_MULE && kind != ELEM_KIND_P1)
        return kind == ELEM_KIND_CDT ? buffer_of(data) : NULL;

    GString *message = g_string_new(NULL);

    mule_wrap(message, data, tags == TAGS_USUAL ? kind == ELEM_KIND_MULE : tags == TAGS_EXPLICIT);
    return message;
}

bool transmit_any(transmitter *link, elem_octets data)
{
    GString *message = message_of(data, TAGS_USUAL);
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
