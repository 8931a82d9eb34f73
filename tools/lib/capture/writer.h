/* Writing captures: pcap with Ethernet, IPv4, and TCP or UDP. The same calls give the same file. */
#ifndef LIB_CAPTURE_WRITER_H
#define LIB_CAPTURE_WRITER_H

#include "base/octets.h"

/* 2026-01-01T00:00:00Z, when every written capture begins. */
#define CAPTURE_START 1767225600

/* The connection between a station and its STANAG 5066 node. */
typedef struct station_link {
    bool is_used;     /* in place of UDP */
    uint32_t station; /* the first that sent anything */
    uint32_t sent[2]; /* sequence numbers: of the station, and of the node */
    uint8_t pdus;
} station_link;

typedef struct capture_writer {
    GString *out;
    uint64_t microseconds; /* since the start */
    uint16_t identification;
    station_link radio;
} capture_writer;

typedef struct socket_pair {
    uint32_t source;
    uint32_t destination;
    uint16_t source_port;
    uint16_t destination_port;
} socket_pair;

static inline socket_pair socket_pair_reversed(socket_pair ends)
{
    return (socket_pair){ends.destination, ends.source, ends.destination_port, ends.source_port};
}

static inline bool ipv4_is_multicast(uint32_t address)
{
    return address >> 28 == 0xe;
}

enum {
    PACKET_GAP = 1000, /* microseconds */
    MAX_UDP_DATA = 65535 - 20 - 8,
    MAX_TCP_DATA = 65535 - 20 - 20
};

/* Appends the file's header to `out`, where the packets will go too. */
capture_writer capture_writer_new(GString *out);

/* Writes a PDU of P_MUL, over UDP or else over the station's link. */
void capture_write_pdu(capture_writer *writer, socket_pair ends, elem_octets pdu);

void capture_write_udp(capture_writer *writer, socket_pair ends, elem_octets data);
void capture_write_tcp(capture_writer *writer, socket_pair ends, uint32_t sequence,
                       uint32_t acknowledged, uint8_t flags, elem_octets data);

#endif
