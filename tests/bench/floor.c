/*
 * The least that any reader of MULE must do: read the packets, and inflate the messages. It takes
 * only what impgen writes without loss: Ethernet, IPv4, and the PDUs of one message after another.
 */
#include "codec/ber.h"

#include <libdeflate.h>
#include <pcap/pcap.h>

enum {
    AT_PDU = 14 + 20 + 8,
    AT_TYPE = AT_PDU + 3,
    AT_DATA = AT_PDU + 16,
    ROOM = 1 << 20
};

/* Where the zlib stream begins, or 0 if the message is not yet whole. */
static size_t find_stream(elem_octets message)
{
    ber_header header;
    size_t offset = 0;

    if (ber_read_header(message, 0, &header) != BER_OK ||
        header.content + header.length > message.size)
        return 0;
    while (ber_read_header(message, offset, &header) == BER_OK &&
           header.identifier != BER_OCTET_STRING)
        offset = header.content + (header.constructed ? 0 : header.length);
    return header.content;
}

int main(int argc, char **argv)
{
    static uint8_t message[ROOM];
    static uint8_t payload[ROOM];
    char error[PCAP_ERRBUF_SIZE] = "usage: floor CAPTURE";
    pcap_t *capture = argc == 2 ? pcap_open_offline(argv[1], error) : NULL;
    struct pcap_pkthdr *header;
    const u_char *frame;
    size_t size = 0;
    size_t mails = 0;
    size_t octets = 0;

    if (capture == NULL) {
        g_printerr("%s\n", error);
        return 2;
    }

    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();

    while (pcap_next_ex(capture, &header, &frame) == 1) {
        if (header->caplen <= AT_DATA || frame[AT_TYPE] != 0 || size + header->caplen > ROOM)
            continue;
        memcpy(message + size, frame + AT_DATA, header->caplen - AT_DATA);
        size += header->caplen - AT_DATA;

        size_t start = find_stream(octets_of(message, size));
        size_t inflated = 0;

        if (start == 0)
            continue;
        mails += libdeflate_zlib_decompress(inflater, message + start, size - start, payload, ROOM,
                                            &inflated) == LIBDEFLATE_SUCCESS;
        octets += inflated;
        size = 0;
    }
    g_print("%zu mails, %zu octets\n", mails, octets);
    libdeflate_free_decompressor(inflater);
    pcap_close(capture);
    return 0;
}
