/* A P_MUL receiver on a UDP socket. */
#ifndef IMPGEN_RECEIVE_STATION_H
#define IMPGEN_RECEIVE_STATION_H

#include "lib/cli/endpoint.h"

/* Times are in microseconds. */
typedef struct station_settings {
    uint32_t node;
    const char *spool;
    GSocketAddress *listen;
    GSocketAddress *ack_address; /* NULL for the host that sent the message */
    uint16_t ack_port;           /* at that host; 0 to go by the port that it sent from */
    gint64 ack_delay;
    gint64 emcon;
    uint32_t loss; /* in parts of CERTAIN */
    uint64_t seed;
} station_settings;

/* Runs until it is interrupted, and then says its totals. Exits if it cannot start. */
void station_run(const station_settings *settings);

#endif
