/* The table of all that may stand around an IP packet: link layers and tunnels. */
#ifndef LIB_CAPTURE_WRAPPERS_H
#define LIB_CAPTURE_WRAPPERS_H

#include "lib/capture/layer.h"

enum {
    MOST_WRAPPERS = 32 /* around one packet, IP and UDP included */
};

bool wrapper_is_known(layer_name name);

/* Opens a layer that is not IP, TCP or UDP. Returns what is inside, or why that is not known. */
layer_name wrapper_open(layer_name name, unwrapping *frame);

/* Moves a frame on to its first IP header. False if it has none. */
bool wrappers_find_ip(uint32_t link_type, slice *packet);

#endif
