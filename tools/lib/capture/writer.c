#include "lib/capture/writer.h"

#include "lib/capture/tcp.h"
#include "pmul/checksum.h"

enum {
    TIME_TO_LIVE = 64,
    WINDOW_SCALE = 14 /* so that no window ever seems full */
};

static void append_little(GString *out, uint32_t value)
{
    append_number(out, GUINT32_SWAP_LE_BE(value), 4);
}

capture_writer capture_writer_new(GString *out)
{
    static const uint32_t header[] = {0xa1b2c3d4, 4 << 16 | 2, 0, 0, SNAP_LENGTH, LINK_ETHERNET};

    for (size_t i = 0; i < G_N_ELEMENTS(header); i++)
        append_little(out, header[i]);
    return (capture_writer){.out = out};
}

/* A group's address by RFC 1112, or else a locally administered one. */
static void append_mac(GString *out, uint32_t address)
{
    append_number(out,
                  ipv4_is_multicast(address) ? UINT64_C(0x01005e000000) | (address & 0x7fffff)
                                             : UINT64_C(0x020000000000) | address,
                  6);
}

static void store_checksum(GString *out, size_t start, size_t field, uint64_t pseudo_header,
                           bool never_zero)
{
    uint16_t checksum =
        (uint16_t)~checksum_sum(octets_from(octets_of_buffer(out), start), pseudo_header);

    put_number((uint8_t *)out->str + start + field,
               checksum == 0 && never_zero ? UINT16_MAX : checksum, 2);
}

/* `header` is the transport header after its ports. */
static void write_packet(capture_writer *writer, socket_pair ends, uint8_t protocol,
                         elem_octets header, elem_octets data)
{
    GString *out = writer->out;
    uint32_t size = (uint32_t)(4 + header.size + data.size);

    append_little(out, (uint32_t)(CAPTURE_START + writer->microseconds / G_USEC_PER_SEC));
    append_little(out, (uint32_t)(writer->microseconds % G_USEC_PER_SEC));
    append_little(out, ETHERNET_HEADER + IPV4_HEADER + size);
    append_little(out, ETHERNET_HEADER + IPV4_HEADER + size);
    writer->microseconds += PACKET_GAP;
    append_mac(out, ends.destination);
    append_mac(out, ends.source);
    append_number(out, 0x0800, 2);

    size_t ip = out->len;

    append_number(out, 0x4500, 2);
    append_number(out, IPV4_HEADER + size, 2);
    append_number(out, ++writer->identification, 2);
    append_number(out, TIME_TO_LIVE << 8 | protocol, 4);
    append_number(out, ends.source, 6);
    append_number(out, ends.destination, 4);
    store_checksum(out, ip, 10, 0, false);
    append_number(out, ends.source_port, 2);
    append_number(out, ends.destination_port, 2);
    append_octets(out, header);
    append_octets(out, data);
    store_checksum(out, ip + IPV4_HEADER, protocol == PROTOCOL_TCP ? 16 : 6,
                   (uint64_t)ends.source + ends.destination + protocol + size,
                   protocol == PROTOCOL_UDP);
}

void capture_write_udp(capture_writer *writer, socket_pair ends, elem_octets data)
{
    uint8_t header[4] = {0};

    data.size = MIN(data.size, MAX_UDP_DATA);
    put_number(header, UDP_HEADER + data.size, 2);
    write_packet(writer, ends, PROTOCOL_UDP, octets_of(header, sizeof header), data);
}

void capture_write_tcp(capture_writer *writer, socket_pair ends, uint32_t sequence,
                       uint32_t acknowledged, uint8_t flags, elem_octets data)
{
    /* A SYN has the window scale option. */
    uint8_t header[] = {[9] = flags, [10] = 0xff, 0xff, [16] = 1, 3, 3, WINDOW_SCALE};
    size_t size = (flags & TCP_SYN) != 0 ? TCP_HEADER + 4 : TCP_HEADER;

    put_number(header, sequence, 4);
    put_number(header + 4, (flags & TCP_ACK) != 0 ? acknowledged : 0, 4);
    header[8] = (uint8_t)(size / 4 << 4);
    write_packet(writer, ends, PROTOCOL_TCP, octets_of(header, size - 4), data);
}
