/* A transmitter's one TCP connection. */
#ifndef LIB_TRANSMIT_CONNECTION_H
#define LIB_TRANSMIT_CONNECTION_H

#include "lib/transmit/transmitter.h"

/* Opens it, to the port of the settings or else to `usual_port`, after closing any other. */
void connection_open(transmitter *link, uint16_t usual_port);

void connection_send(transmitter *link, tcp_side side, elem_octets data);

/* Closes it, if it is open. */
void connection_close(transmitter *link);

#endif
