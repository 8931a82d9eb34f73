/*
 * Wireshark's own P_MUL dissector draws each PDU, so that its fields, analysis and preferences all
 * keep working. libelem's fields are added to what it has drawn. Its reassembly is not relied on.
 */
#ifndef PLUGIN_STOCK_PMUL_H
#define PLUGIN_STOCK_PMUL_H

#include "wireshark_api.h"

#include "base/hash.h"

/* `ours` is the dissector that takes over the ports which the user has given to that one. */
void stock_pmul_handoff(dissector_handle_t ours);
void stock_pmul_register(void);

/* Whether datagrams to this port come to us. */
bool stock_pmul_is_our_port(uint32_t port);

/* Has it draw a PDU. Returns its subtree, or NULL. The IDs of the fields that it drew go in
 * `drawn`. */
proto_tree *stock_pmul_draw(tvbuff_t *tvb, packet_info *pinfo, proto_tree *root, hash_set *drawn);

#endif
