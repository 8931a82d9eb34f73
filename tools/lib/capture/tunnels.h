/*
 * Tunnels over IP and UDP. Each is a layer_opener. A UDP port is only a hint, so a header that does
 * not fit means that the datagram is something else.
 */
#ifndef LIB_CAPTURE_TUNNELS_H
#define LIB_CAPTURE_TUNNELS_H

#include "lib/capture/layer.h"

layer_opener open_gre, open_erspan_3, open_vxlan, open_geneve, open_gtp, open_tzsp, open_l2tp,
    open_l2tp_over_ip;

/* These only tell data, which is encrypted, from the rest. */
layer_opener open_esp_over_udp, open_wireguard, open_openvpn;

#endif
