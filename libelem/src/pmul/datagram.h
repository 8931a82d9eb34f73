/* A P_MUL datagram as a finding: the PDU, and what it meant for its transfer. */
#ifndef PMUL_DATAGRAM_H
#define PMUL_DATAGRAM_H

#include "pmul/transfer.h"
#include "track/sightings.h"

/* Yields a finding for each PDU in it. `how` may be NULL. */
void pmul_feed(elem_tracker *tracker, const pmul_client *client, const elem_packet *packet,
               const sighting *how, elem_octets datagram, size_t missing);

#endif
