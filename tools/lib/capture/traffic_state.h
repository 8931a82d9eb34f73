/* What IP, TCP and UDP share while a capture is read. */
#ifndef LIB_CAPTURE_TRAFFIC_STATE_H
#define LIB_CAPTURE_TRAFFIC_STATE_H

#include "lib/capture/packet.h"
#include "lib/capture/passed_over.h"
#include "lib/capture/provenance.h"
#include "track/sightings.h"

enum {
    IMP_PORT = 45,
    WELL_KNOWN_PORTS = 1024
};

/* Each list of ports ends with 0. */
typedef struct traffic_settings {
    const uint16_t *imp_ports;
    const uint16_t *nntp_ports;
    const uint16_t *smtp_ports;
    const uint16_t *pmul_ports;
    bool heuristics;
    const uint16_t *sis_ports; /* beside the usual one; may be NULL */
} traffic_settings;

/* What a reader of the results should know about the capture itself. */
typedef struct capture_notes {
    passed_over passed[OBSTACLES];
    uint64_t duplicates;
    uint64_t lone_first_fragments; /* datagrams of which only that came */
    uint64_t steps_back;           /* in time */
    uint32_t first_step_back;      /* its frame */
    int64_t longest_step_back;
    /* A port that nobody named, whose traffic resembles ours; or 0. */
    uint16_t likely_pmul_port;
    uint16_t likely_imp_port;
    uint16_t likely_nntp_port;
} capture_notes;

typedef struct traffic {
    const traffic_settings *settings;
    elem_tracker *tracker;
    elem_packet packet; /* the latest */
    sighting how;       /* it was seen */
    /* What the tracker is being fed, for its handler to read. */
    endpoints ends;
    elem_octets fed;
    /* The state of IP and TCP reassembly. */
    budget state;
    uint64_t seed;
    GHashTable *partials;
    GHashTable *flows;
    GQueue holes;
    archive past; /* of completed fragments, and of others' UDP conversations on our ports */
    capture_notes notes;
    provenance *origins; /* NULL unless the reader sets it */
} traffic;

bool ports_have(const uint16_t *ports, uint16_t port);

/* The same ends, the other way round. */
endpoints endpoints_reversed(const endpoints *ends);

static inline uint64_t traffic_key(const traffic *seen, const endpoints *ends)
{
    return hash_octets(seen->seed, octets_of(ends, sizeof *ends));
}

/* Counts frames that were not read, from `first` on. `example` may be NULL. */
void traffic_pass_over(traffic *seen, obstacle reason, const char *example,
                       const elem_packet *first, uint64_t frames);

/* Counts the latest frame as cut by the snap length. libelem marks what is then in doubt. */
void traffic_count_cut(traffic *seen);

#endif
