/* What reading files and capturing live both need of libpcap. */
#ifndef LIB_CAPTURE_LIBPCAP_H
#define LIB_CAPTURE_LIBPCAP_H

#include "lib/capture/packet.h"

#include <pcap/pcap.h>

int libpcap_dlt_of(uint32_t link_type);

/* Exits if the filter is wrong. */
void libpcap_compile(pcap_t *handle, const char *filter, struct bpf_program *program);

/* Hands on the next packet, if there is one. Returns what pcap_next_ex does. */
int libpcap_read_one(pcap_t *handle, packet_handler *handler, void *context);

#endif
