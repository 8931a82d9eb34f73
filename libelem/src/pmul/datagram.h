/* A P_MUL datagram as a finding: the PDU, and what it meant for its transfer. */
#ifndef PMUL_DATAGRAM_H
#define PMUL_DATAGRAM_H

#include "pmul/transfer.h"

void pmul_feed(elem_tracker *tracker, const pmul_client *client, const elem_packet *packet,
               elem_octets datagram, size_t missing);

#endif
