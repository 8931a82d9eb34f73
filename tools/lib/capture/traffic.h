/* From captured packets to a libelem tracker: link layers, IP, and the choice of TCP and UDP. */
#ifndef LIB_CAPTURE_TRAFFIC_H
#define LIB_CAPTURE_TRAFFIC_H

#include "lib/capture/packet.h"
#include "track/budget.h"

#include <elem/track.h>

enum {
    IMP_PORT = 45,
    STREAM_FOOTPRINT = 320 /* of an idle elem_stream */
};

/* Each list of ports ends with 0. */
typedef struct traffic_settings {
    const uint16_t *imp_ports;
    const uint16_t *nntp_ports;
    const uint16_t *pmul_ports;
    bool heuristics;
} traffic_settings;

typedef struct traffic {
    const traffic_settings *settings;
    elem_tracker *tracker;
    elem_packet packet; /* the latest */
    /* What the tracker is being fed, for its handler to read. */
    endpoints ends;
    elem_octets fed;
    /* The state of IP and TCP reassembly. */
    budget state;
    uint64_t seed;
    GHashTable *partials;
    GHashTable *flows;
    GQueue holes;
    uint64_t dropped;       /* datagrams and connections, to keep within the state limit */
    uint64_t unknown_links; /* packets of a link type that cannot be read */
    uint32_t unknown_link;  /* the latest such type */
} traffic;

void traffic_init(traffic *seen, const traffic_settings *settings, elem_tracker *tracker);

/* A packet_handler, whose context is a traffic. */
void traffic_add(const captured *packet, void *context);

/* Lets time pass without a packet. Its context is a traffic. */
void traffic_idle(int64_t time, void *context);

/* Feeds what is held back, ends the streams, and frees the state. */
void traffic_finish(traffic *seen);

/* Whether either port of `seen->ends` is in the list. */
bool traffic_has_port(const traffic *seen, const uint16_t *ports);

#endif
