/* P_MUL as one station's STANAG 5066 node sees it: its own PDUs as requests, others' as
 * indications. */
#include "lib/capture/tcp.h"
#include "lib/capture/writer.h"
#include "s5066/primitive.h"

enum {
    STATION_PORT = 40000
};

#define RADIO_NODE UINT32_C(0xc0000201) /* 192.0.2.1 */

/* All segments for one PDU have its time. */
static void write_segments(capture_writer *writer, bool from_node, uint8_t flags, elem_octets data)
{
    station_link *link = &writer->radio;
    socket_pair ends = {link->station, RADIO_NODE, STATION_PORT, SIS_PORT};
    uint64_t time = writer->microseconds;

    do {
        elem_octets piece = octets_at(data, (span){0, MAX_TCP_DATA});

        capture_write_tcp(writer, from_node ? socket_pair_reversed(ends) : ends,
                          link->sent[from_node], link->sent[!from_node], flags, piece);
        link->sent[from_node] += (uint32_t)piece.size + ((flags & TCP_SYN) != 0);
        data = octets_from(data, piece.size);
        writer->microseconds = time;
    } while (data.size > 0);
}

static void open_link(capture_writer *writer, uint32_t station, GString *scratch)
{
    writer->radio.station = station;
    write_segments(writer, false, TCP_SYN, NO_OCTETS);
    write_segments(writer, true, TCP_SYN | TCP_ACK, NO_OCTETS);
    for (int side = 0; side < 2; side++) {
        sis_append_bind(scratch, side == 1);
        write_segments(writer, side == 1, TCP_ACK, octets_of_buffer(scratch));
        g_string_truncate(scratch, 0);
    }
}

void capture_write_pdu(capture_writer *writer, socket_pair ends, elem_octets pdu)
{
    station_link *link = &writer->radio;

    if (!link->is_used) {
        capture_write_udp(writer, ends, pdu);
        return;
    }

    GString *primitive = g_string_new(NULL);

    if (link->sent[0] == 0)
        open_link(writer, ends.source, primitive);

    bool is_heard = ends.source != link->station;

    sis_append_pdu(primitive, is_heard, ends.source, ends.destination, link->pdus++,
                   octets_at(pdu, (span){0, SIS_LARGEST_PDU}));
    write_segments(writer, is_heard, TCP_ACK, octets_of_buffer(primitive));
    writer->microseconds += PACKET_GAP;
    buffer_free(primitive);
}
