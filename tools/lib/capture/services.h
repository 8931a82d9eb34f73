/* The protocols over TCP that libelem reads, and telling which of them a connection carries. */
#ifndef LIB_CAPTURE_SERVICES_H
#define LIB_CAPTURE_SERVICES_H

#include "lib/capture/traffic_state.h"

typedef enum service {
    SERVICE_UNKNOWN, /* for now: a heuristic may yet find it */
    SERVICE_IMP,
    SERVICE_NNTP,
    SERVICE_SMTP,
    SERVICE_SIS /* of STANAG 5066 */
} service;

/* By the port of a server. */
service service_at(const traffic_settings *settings, uint16_t port);

/* By the ports of a segment, where no SYN has said which end is the server. */
service service_between(const traffic_settings *settings, const endpoints *ends);

/* By the data of a segment between `seen->ends`. What only resembles ours is noted as a likely
 * port. */
service service_in(traffic *seen, elem_octets data);

/* By the name of a dissector of Wireshark's. */
service service_named(elem_octets dissector);

/* Whether a segment begins as a bag, a command or a reply does. */
bool service_may_begin(service carried, elem_octets data);

/* A stream for one direction; NULL for one that is not read. */
elem_stream *service_stream_new(traffic *seen, service carried, const endpoints *ends,
                                uint32_t sequence, bool at_start);

#endif
