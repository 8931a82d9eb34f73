/* Link layers, and the headers that capturing systems put before them. Each is a layer_opener. */
#ifndef LIB_CAPTURE_LINK_LAYERS_H
#define LIB_CAPTURE_LINK_LAYERS_H

#include "lib/capture/layer.h"

layer_opener open_ethernet, open_vlan, open_llc, open_ppp, open_ppp_in_hdlc, open_pppoe,
    open_cisco_hdlc, open_mpls;
layer_opener open_linux_cooked, open_linux_cooked_2, open_nflog, open_pktap, open_erf,
    open_exported_pdu;

/* For tunnels that do not say what they carry: whether octets begin as such a header does. */
bool resembles_ethernet(slice packet);
bool resembles_ip(slice packet);

#endif
