/* Putting IP fragments together, in any order. */
#ifndef LIB_CAPTURE_FRAGMENTS_H
#define LIB_CAPTURE_FRAGMENTS_H

#include "lib/capture/ip.h"
#include "lib/capture/traffic_state.h"

/*
 * Adds a fragment. If that completes its datagram, makes `datagram` the whole one, and returns the
 * buffer that holds its payload, for g_free. Otherwise returns NULL.
 */
uint8_t *fragments_add(traffic *seen, ip_datagram *datagram);

#endif
