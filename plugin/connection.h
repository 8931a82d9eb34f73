/*
 * TCP segments go straight to one of libelem's streams. Asking TCP for one more segment again and
 * again, which a message of unknown size would need, costs quadratic time.
 */
#ifndef PLUGIN_CONNECTION_H
#define PLUGIN_CONNECTION_H

#include "wireshark_api.h"

#include <elem/track.h>

/* Whether a dissector that was called with this `data` has a segment that it can feed. */
bool connection_has_segment(const packet_info *pinfo, const void *data);

/* Says that the connection's earlier segments were never offered to `protocol`. */
void connection_join_late(packet_info *pinfo, const elem_field *protocol);

/* Feeds the segment to a stream of this kind on the first pass, and draws what was found. */
void connection_dissect(const elem_field *protocol, elem_kind kind, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree, const struct tcpinfo *segment);

#endif
