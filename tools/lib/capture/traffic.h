/* From captured packets to a libelem tracker: through the wrappers and IP, to TCP and UDP. */
#ifndef LIB_CAPTURE_TRAFFIC_H
#define LIB_CAPTURE_TRAFFIC_H

#include "lib/capture/traffic_state.h"

void traffic_init(traffic *seen, const traffic_settings *settings, elem_tracker *tracker);

/* A packet_handler, whose context is a traffic. */
void traffic_add(const captured *packet, void *context);

/* Lets time pass without a packet. Its context is a traffic. */
void traffic_idle(int64_t time, void *context);

/* Feeds what is held back, ends the streams, and frees the state. The counts stay. */
void traffic_finish(traffic *seen);

/* For an IP packet that the latest frame carries in a TCP stream. TCP inside it is not read. */
void traffic_add_carried(traffic *seen, slice ip_packet, uint64_t path);

#endif
