/* MULE as the client of P_MUL: it grades each reassembled message, and yields it as a finding. */
#ifndef DELIVERY_CLIENT_H
#define DELIVERY_CLIENT_H

#include "track/sightings.h"

/* As elem_tracker_datagram, with the evidence by which a packet that was captured twice is known.
 */
void delivery_feed(elem_tracker *tracker, const elem_packet *packet, const sighting *how,
                   elem_octets datagram, size_t missing);

#endif
