/*
 * P_MUL over STANAG 5066's subnetwork interface.
 *
 * Wireshark's s5066sis dissector draws each primitive. But it hands on the echoes in confirmations
 * as well, and no IP packets. So this one takes its port, and finds what a primitive carries.
 */
#include "calling.h"
#include "dissectors.h"
#include "mule/fields.h"
#include "registry.h"
#include "s5066/primitive.h"

#define APPLICATION_TABLE "s5066sis.ctl.appid"

enum {
    APPLICATION_ACP142 = 0x2000,
    MULE_KEY = 2 /* among its data in a frame: set while the stock dissector draws for us */
};

static dissector_handle_t stock, mule, ip;

static int mule_number(void)
{
    return registry_of(&mule_protocol)->hf;
}

static void hand_on(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, sis_frame frame)
{
    sis_unit unit = sis_read(octets_of_tvb(tvb), frame);
    tvbuff_t *load = tvb_new_subset_length(tvb, (int)unit.at.offset, (int)unit.at.length);

    if (unit.load == SIS_PMUL) {
        call_dissector(mule, load, pinfo, tree);
    } else if (unit.load == SIS_IP) {
        /* TCP needs its addresses and ports again, for the next primitive. */
        packet_info before = *pinfo;

        call_dissector(ip, load, pinfo, tree);
        copy_address_shallow(&pinfo->src, &before.src);
        copy_address_shallow(&pinfo->dst, &before.dst);
        copy_address_shallow(&pinfo->net_src, &before.net_src);
        copy_address_shallow(&pinfo->net_dst, &before.net_dst);
        pinfo->desegment_len = before.desegment_len;
        pinfo->ptype = before.ptype;
        pinfo->srcport = before.srcport;
        pinfo->destport = before.destport;
    } else if (unit.load == SIS_OTHER) {
        col_append_sep_fstr(pinfo->cinfo, COL_INFO, "; ", "%s, not ACP 142", unit.name);
    }
}

static int dissect_primitive(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    sis_frame frame;
    bool is_whole = sis_frame_of(octets_of_tvb(tvb), &frame) == SIS_FRAMED &&
                    frame.size == tvb_captured_length(tvb);
    sis_load load = is_whole ? sis_read(octets_of_tvb(tvb), frame).load : SIS_MALFORMED;

    pinfo->can_desegment = 0;
    p_add_proto_data(pinfo->pool, pinfo, mule_number(), MULE_KEY, tvb);
    if (is_usable(stock) && (load == SIS_PMUL || load == SIS_IP))
        call_quietly(stock, tvb, pinfo, tree);
    else if (is_usable(stock))
        call_dissector_with_data(stock, tvb, pinfo, tree, data);
    p_remove_proto_data(pinfo->pool, pinfo, mule_number(), MULE_KEY);
    if (is_whole)
        hand_on(tvb, pinfo, tree, frame);
    else if (octets_begin(octets_of_tvb(tvb), "\x90\xeb") &&
             sis_frame_of(octets_of_tvb(tvb), &frame) == SIS_NO_PRIMITIVE)
        col_append_sep_str(pinfo->cinfo, COL_INFO, "; ", "D_PDUs, or a damaged primitive");
    return (int)tvb_captured_length(tvb);
}

static int dissect_s5066(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    elem_octets all = octets_of_tvb(tvb);
    bool can_wait = pinfo->can_desegment != 0 && missing_from_tvb(tvb) == 0;

    if (pinfo->flags.in_error_pkt)
        return 0;
    for (size_t at = 0, size; at < all.size; at += size) {
        elem_octets rest = octets_from(all, at);
        sis_frame frame;
        sis_framing framing = sis_frame_of(rest, &frame);

        size = framing == SIS_NO_PRIMITIVE ? sis_next_start(rest) : rest.size;
        if (framing == SIS_FRAMED && frame.size <= rest.size) {
            size = frame.size;
        } else if (framing != SIS_NO_PRIMITIVE && can_wait) {
            pinfo->desegment_offset = (int)at;
            pinfo->desegment_len = framing == SIS_FRAMED ? (uint32_t)(frame.size - rest.size)
                                                         : DESEGMENT_ONE_MORE_SEGMENT;
            break;
        }
        dissect_primitive(tvb_new_subset_length(tvb, (int)at, (int)size), pinfo, tree, data);
    }
    return (int)all.size;
}

/* For the stock dissector's own ports. */
static int dissect_application(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (p_get_proto_data(pinfo->pool, pinfo, mule_number(), MULE_KEY) != NULL)
        return (int)tvb_captured_length(tvb);
    return call_dissector(mule, tvb, pinfo, tree);
}

void s5066_dissector_handoff(void)
{
    int protocol = mule_number();
    int own = proto_register_protocol_in_name_only("MULE over STANAG 5066", "MULE over 5066",
                                                   "mule_s5066", protocol, FT_PROTOCOL);

    stock = dissector_get_uint_handle(find_dissector_table("tcp.port"), SIS_PORT);
    mule = find_dissector("mule");
    ip = find_dissector_add_dependency("ip", protocol);
    dissector_add_uint("tcp.port", SIS_PORT, register_dissector("mule_s5066", dissect_s5066, own));
    if (find_dissector_table(APPLICATION_TABLE) != NULL)
        dissector_add_uint(APPLICATION_TABLE, APPLICATION_ACP142,
                           create_dissector_handle(dissect_application, own));
}
