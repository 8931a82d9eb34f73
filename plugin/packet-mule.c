/*
 * MULE (RFC 8494) over P_MUL (ACP 142) over UDP.
 *
 * The PDU is drawn with the fields of Wireshark's p_mul dissector, but not by it: that one keeps
 * its own reassembly, which would double the memory and deliver each repeat again.
 */
#include "capture_file.h"
#include "delivery/client.h"
#include "dissectors.h"
#include "mule/fields.h"
#include "registry.h"
#include "sighting.h"

#define PMUL_UDP_PORTS "2751-2754"

/* How many datagrams this frame has had before, as in an aggregate of 802.11. */
static uint32_t count_call(packet_info *pinfo)
{
    int protocol = registry_of(&mule_protocol)->hf;
    uint32_t *calls = p_get_proto_data(pinfo->pool, pinfo, protocol, 0);

    if (calls == NULL) {
        calls = wmem_new0(pinfo->pool, uint32_t);
        p_add_proto_data(pinfo->pool, pinfo, protocol, 0, calls);
    }
    return (*calls)++;
}

static int dissect_mule(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    /* The start of a datagram that ICMP quotes is no new PDU. */
    if (pinfo->flags.in_error_pkt || capture_file_tracker() == NULL)
        return 0;

    elem_packet packet = capture_file_packet(pinfo, count_call(pinfo));

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "P_MUL");
    col_clear(pinfo->cinfo, COL_INFO);
    if (!PINFO_FD_VISITED(pinfo)) {
        sighting how = sighting_of(pinfo);

        delivery_feed(capture_file_tracker(), &packet, &how, octets_of_tvb(tvb),
                      missing_from_tvb(tvb));
    }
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
