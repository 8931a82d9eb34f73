/*
 * Data goes straight to one of libelem's streams. Asking TCP for one more segment again and again,
 * which a message of unknown size would need, costs quadratic time.
 */
#ifndef PLUGIN_CONNECTION_H
#define PLUGIN_CONNECTION_H

#include "wireshark_api.h"

#include <elem/track.h>

/* Whether a dissector has data that it can feed. */
bool connection_can_feed(const packet_info *pinfo);

/* Says that the connection's earlier segments were never offered to `protocol`. */
void connection_join_late(packet_info *pinfo, const elem_field *protocol);

/* The segment, if a dissector that has just been given `data` was called by TCP; otherwise NULL. */
const struct tcpinfo *connection_segment(const packet_info *pinfo, const void *data);

/*
 * Feeds the data to a stream of this kind on the first pass, and draws what was found. Without a
 * `segment`, as under TLS or in an exported PDU, it simply follows the data before it.
 */
void connection_dissect(const elem_field *protocol, elem_kind kind, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree, const struct tcpinfo *segment);

#endif
