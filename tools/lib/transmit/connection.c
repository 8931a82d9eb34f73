#include "lib/transmit/connection.h"

#include "lib/capture/tcp.h"

enum {
    CLIENT_PORT = 49152,
    CLIENT_START = 1000000,
    SERVER_START = 2000000,
    FLIGHT = 16 /* segments between acknowledgements */
};

static void write_segment(transmitter *link, tcp_side side, size_t ahead, uint8_t flags,
                          elem_octets data)
{
    capture_write_tcp(&link->writer,
                      side == SIDE_SERVER ? socket_pair_reversed(link->ends) : link->ends,
                      link->sequences[side] + (uint32_t)ahead,
                      link->sequences[tcp_other_side(side)], flags, data);
}

static void write_control(transmitter *link, tcp_side side, uint8_t flags)
{
    write_segment(link, side, 0, flags, NO_OCTETS);
    link->sequences[side] += (flags & (TCP_SYN | TCP_FIN)) != 0;
}

void connection_open(transmitter *link, uint16_t usual_port)
{
    connection_close(link);
    link->connected = true;
    link->ends = (socket_pair){LINK_SENDER, LINK_RECEIVER,
                               link->ends.source_port != 0
                                   ? (uint16_t)(CLIENT_PORT | (link->ends.source_port + 1))
                                   : CLIENT_PORT,
                               link->settings->port != 0 ? link->settings->port : usual_port};
    link->sequences[SIDE_CLIENT] = CLIENT_START;
    link->sequences[SIDE_SERVER] = SERVER_START;
    write_control(link, SIDE_CLIENT, TCP_SYN);
    write_control(link, SIDE_SERVER, TCP_SYN | TCP_ACK);
    write_control(link, SIDE_CLIENT, TCP_ACK);
}

/* What is still lost after the repairs was missed by the capture alone, and is acknowledged. */
static void send_flight(transmitter *link, tcp_side side, elem_octets data)
{
    size_t size = link->settings->segment_size;
    bool had[FLIGHT] = {false};

    for (uint32_t round = 0; round <= link->settings->repairs; round++) {
        GArray *order = link_cross(link, (data.size + size - 1) / size, had);

        for (guint i = 0; i < order->len; i++) {
            size_t index = g_array_index(order, size_t, i);

            had[index] = true;
            write_segment(link, side, index * size, TCP_ACK | TCP_PSH,
                          octets_at(data, (span){index * size, size}));
        }
        g_array_unref(order);
        if (link->settings->loss == 0)
            break;
    }
    link->sequences[side] += (uint32_t)data.size;
    write_control(link, tcp_other_side(side), TCP_ACK);
}

void connection_send(transmitter *link, tcp_side side, elem_octets data)
{
    size_t flight = FLIGHT * link->settings->segment_size;

    for (size_t offset = 0; offset < data.size; offset += flight)
        send_flight(link, side, octets_at(data, (span){offset, flight}));
}

void connection_close(transmitter *link)
{
    if (!link->connected)
        return;
    write_control(link, SIDE_CLIENT, TCP_FIN | TCP_ACK);
    write_control(link, SIDE_SERVER, TCP_FIN | TCP_ACK);
    write_control(link, SIDE_CLIENT, TCP_ACK);
    link->connected = false;
}
