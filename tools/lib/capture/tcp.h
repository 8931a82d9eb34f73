/* TCP: finds the connections that carry bags, news or mail, and feeds their segments to libelem in
 * order.
 */
#ifndef LIB_CAPTURE_TCP_H
#define LIB_CAPTURE_TCP_H

#include "lib/capture/traffic_state.h"

enum {
    TCP_HEADER = 20,
    TCP_FIN = 0x01,
    TCP_SYN = 0x02,
    TCP_RST = 0x04,
    TCP_PSH = 0x08,
    TCP_ACK = 0x10
};

/* Takes a segment, with its header, between the endpoints in `seen`. */
void tcp_add(traffic *seen, slice whole);

/* Takes data that Wireshark exported for `dissector`, and that has no sequence numbers. */
void tcp_add_exported(traffic *seen, elem_octets dissector, slice data);

#endif
