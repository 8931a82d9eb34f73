/* Reading packets from capture files. */
#ifndef LIB_CAPTURE_READER_H
#define LIB_CAPTURE_READER_H

#include "lib/capture/packet.h"
#include "lib/cli/input.h"

typedef struct capture_reader {
    packet_handler *handler;
    void *context;
    const char *filter; /* in BPF, or NULL */
} capture_reader;

/* Whether the first four octets are those of pcap or pcapng. */
bool capture_detect(elem_octets start);

/* Reads to the end. Returns NULL, or for g_free why the rest of the file could not be read. */
char *capture_read(const capture_reader *reader, input *in);

/* The time of the first packet, or 0 if it is no capture or has none. The input is then used up. */
int64_t capture_first_time(input *in);

/* libpcap's name for a link type, or "unnamed". */
const char *capture_link_name(uint32_t link_type);

#endif
