/* Calling Wireshark's own dissectors. */
#ifndef PLUGIN_CALLING_H
#define PLUGIN_CALLING_H

#include "wireshark_api.h"

/* Whether there is such a dissector, and the user has not disabled it. */
bool is_usable(dissector_handle_t handle);

/*
 * Calls it, and keeps it from the columns. A fault is that dissector's to show, and must not hide
 * what we have yet to. False if there was one.
 */
bool call_quietly(dissector_handle_t handle, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

#endif
