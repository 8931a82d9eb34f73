/* One field of libelem's as one item of Wireshark's tree. */
#ifndef PLUGIN_ITEMS_H
#define PLUGIN_ITEMS_H

#include "wireshark_api.h"

#include "base/octets.h"

/* The event's place, cut down to what `tvb` has. */
span item_span(tvbuff_t *tvb, const elem_event *event);

/* Returns NULL if `tree` is. */
proto_item *item_add(proto_tree *tree, tvbuff_t *tvb, packet_info *pinfo, const elem_event *event);

#endif
