/* UDP: tells P_MUL from what belongs to others, and feeds it to libelem. */
#ifndef LIB_CAPTURE_UDP_H
#define LIB_CAPTURE_UDP_H

#include "lib/capture/traffic_state.h"

/* Whether the data of a datagram between `seen->ends` is to be read as P_MUL. */
bool udp_is_ours(traffic *seen, slice data);

void udp_feed(traffic *seen, slice data);

#endif
