/* The Internet Message Protocol (RFC 759) over TCP or TLS. */
#include "connection.h"
#include "dissectors.h"
#include "imp/fields.h"
#include "registry.h"

#define IMP_TCP_PORTS "45"

static dissector_handle_t imp_handle;

static int dissect_imp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    if (!connection_can_feed(pinfo))
        return 0;
    col_set_str(pinfo->cinfo, COL_PROTOCOL, "IMP");
    col_clear(pinfo->cinfo, COL_INFO);
    connection_dissect(&imp_protocol, ELEM_KIND_IMP, tvb, pinfo, tree,
                       connection_segment(pinfo, data));
    return (int)tvb_captured_length(tvb);
}

static epan_bool dissect_imp_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                                       void *data)
{
    if (data == NULL || !elem_is_imp(octets_of_tvb(tvb)))
        return FALSE;
    connection_join_late(pinfo, &imp_protocol);
    conversation_set_dissector_from_frame_number(find_or_create_conversation(pinfo), pinfo->num,
                                                 imp_handle);
    return dissect_imp(tvb, pinfo, tree, data) > 0;
}

void imp_dissector_handoff(void)
{
    int protocol = registry_of(&imp_protocol)->hf;

    imp_handle = register_dissector("imp", dissect_imp, protocol);
    dissector_add_uint_range_with_preference("tcp.port", IMP_TCP_PORTS, imp_handle);
    dissector_add_for_decode_as("tls.port", imp_handle);
    heur_dissector_add("tcp", dissect_imp_heuristic, "IMP over TCP", "imp_tcp", protocol,
                       HEURISTIC_ENABLE);
}
