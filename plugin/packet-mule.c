/*
 * MULE (RFC 8494) over P_MUL (ACP 142) over UDP.
 *
 * The PDU is drawn with the fields of Wireshark's p_mul dissector, but not by it: that one keeps
 * its own reassembly, which would double the memory and deliver each repeat again.
 */
#include "capture_file.h"
#include "dissectors.h"
#include "mule/fields.h"
#include "registry.h"

#define PMUL_UDP_PORTS "2751-2754"

static int dissect_mule(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    /* The start of a datagram that ICMP quotes is no new PDU. */
    if (pinfo->flags.in_error_pkt || capture_file_tracker() == NULL)
        return 0;

    elem_packet packet = capture_file_packet(pinfo, 0);

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "P_MUL");
    col_clear(pinfo->cinfo, COL_INFO);
    if (!PINFO_FD_VISITED(pinfo))
        elem_tracker_datagram(capture_file_tracker(), &packet, octets_of_tvb(tvb),
                              missing_from_tvb(tvb));
    capture_file_draw(&packet, tvb, pinfo, tree);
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

    dissector_add_uint_range_with_preference("udp.port", PMUL_UDP_PORTS,
                                             register_dissector("mule", dissect_mule, protocol));
    heur_dissector_add("udp", dissect_mule_heuristic, "MULE over P_MUL over UDP", "mule_udp",
                       protocol, HEURISTIC_ENABLE);
}
