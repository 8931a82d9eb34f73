/* MULE (RFC 8494) over P_MUL (ACP 142) over UDP. */
#include "capture_file.h"
#include "delivery/client.h"
#include "dissectors.h"
#include "lower_layers.h"
#include "mule/fields.h"
#include "pmul/pdu.h"
#include "registry.h"
#include "sighting.h"
#include "stock_pmul.h"

#define PMUL_UDP_PORTS "2751-2754"

/*
 * A datagram that is no PDU belongs to someone else if it only comes from one of our ports, if it
 * answers such a datagram, or if its other port has a dissector.
 */
static bool is_foreign(tvbuff_t *tvb, packet_info *pinfo)
{
    bool to_us = stock_pmul_is_our_port(pinfo->destport);
    bool from_us = stock_pmul_is_our_port(pinfo->srcport);

    if (pinfo->ptype != PT_UDP || to_us == from_us ||
        pdu_resembles(octets_of_tvb(tvb), missing_from_tvb(tvb)))
        return false;

    int protocol = registry_of(&mule_protocol)->hf;
    conversation_t *conversation = find_or_create_conversation(pinfo);
    /* The first frame that showed it, so that every pass judges alike. */
    uint32_t since = GPOINTER_TO_UINT(conversation_get_proto_data(conversation, protocol));

    if (from_us && since == 0)
        conversation_add_proto_data(conversation, protocol, GUINT_TO_POINTER(pinfo->num));
    return from_us || (since != 0 && since < pinfo->num) ||
           dissector_get_uint_handle(find_dissector_table("udp.port"), pinfo->srcport) != NULL;
}

static int dissect_mule(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    /* The start of a datagram that ICMP quotes is no new PDU. */
    if (pinfo->flags.in_error_pkt || capture_file_tracker() == NULL || is_foreign(tvb, pinfo))
        return 0;

    elem_packet packet =
        capture_file_packet(pinfo, count_call(pinfo, registry_of(&mule_protocol)->hf));

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "P_MUL");
    col_clear(pinfo->cinfo, COL_INFO);
    if (!PINFO_FD_VISITED(pinfo)) {
        sighting how = sighting_of(pinfo);

        delivery_feed(capture_file_tracker(), &packet, &how, octets_of_tvb(tvb),
                      missing_from_tvb(tvb));
    }
    capture_file_draw(&packet, tvb, pinfo, tree);
    col_set_fence(pinfo->cinfo, COL_INFO);
    return (int)tvb_captured_length(tvb);
}

static epan_bool dissect_mule_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                                        void *data)
{
    return elem_is_pmul(octets_of_tvb(tvb)) && dissect_mule(tvb, pinfo, tree, data) > 0;
}

void mule_dissector_handoff(void)
{
    int protocol = registry_of(&mule_protocol)->hf;
    dissector_handle_t handle = register_dissector("mule", dissect_mule, protocol);

    dissector_add_uint_range_with_preference("udp.port", PMUL_UDP_PORTS, handle);
    stock_pmul_handoff(handle);
    heur_dissector_add("udp", dissect_mule_heuristic, "MULE over P_MUL over UDP", "mule_udp",
                       protocol, HEURISTIC_ENABLE);
}
