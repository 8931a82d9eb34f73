/* Link layers and tunnels: everything that stands before an IP header. */
#ifndef LIB_CAPTURE_LINK_LAYER_H
#define LIB_CAPTURE_LINK_LAYER_H

#include "lib/capture/packet.h"

enum {
    LINK_ETHERNET = 1,
    LINK_RAW = 101,
    LINK_LOOP = 108
};

bool link_is_known(uint32_t link_type);

/* Each moves `packet` to the IPv4 or IPv6 header that it carries. False if there is none. */
bool link_find_ip(uint32_t link_type, slice *packet);
bool gre_find_ip(slice *packet);

#endif
