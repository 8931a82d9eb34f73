#include "lib/capture/wrappers.h"

#include "lib/capture/link_layers.h"
#include "lib/capture/tunnels.h"
#include "lib/capture/wifi.h"

typedef struct wrapper {
    layer_name name;
    const char *title;
    layer_opener *open; /* or NULL, and then the header has a fixed size, and this follows it: */
    unsigned size;
    layer_name next;
} wrapper;

#define OPENED(name, title, open) \
    { \
        name, title, open, 0, NOTHING_OF_OURS \
    }
#define FIXED(name, title, size, next) \
    { \
        name, title, NULL, size, next \
    }
#define SEALED(name, title, reason) \
    { \
        name, title, NULL, 0, CLOSED_BY(reason) \
    }

/* The most usual come first. */
static const wrapper wrappers[] = {
    OPENED(NEXT_ETHERNET, "Ethernet", open_ethernet),
    FIXED(BY_LINK_TYPE(LINK_RAW), "raw IP", 0, NEXT_IP),
    FIXED(BY_ETHERTYPE(0x86dd), "IPv6", 0, NEXT_IP),
    OPENED(BY_ETHERTYPE(0x8100), "VLAN", open_vlan),
    OPENED(BY_LINK_TYPE(113), "Linux cooked", open_linux_cooked),
    OPENED(BY_LINK_TYPE(276), "Linux cooked", open_linux_cooked_2),
    FIXED(BY_LINK_TYPE(12), "raw IP", 0, NEXT_IP),
    FIXED(BY_LINK_TYPE(14), "raw IP", 0, NEXT_IP),
    FIXED(BY_LINK_TYPE(228), "IPv4", 0, NEXT_IP),
    FIXED(BY_LINK_TYPE(229), "IPv6", 0, NEXT_IP),
    FIXED(BY_LINK_TYPE(LINK_NULL), "BSD loopback", 4, NEXT_IP),
    FIXED(BY_LINK_TYPE(LINK_LOOP), "BSD loopback", 4, NEXT_IP),
    OPENED(NEXT_PPP, "PPP", open_ppp),
    OPENED(BY_LINK_TYPE(50), "PPP", open_ppp_in_hdlc),
    FIXED(BY_LINK_TYPE(204), "PPP", 1, NEXT_PPP),
    OPENED(BY_LINK_TYPE(51), "PPPoE", open_pppoe),
    OPENED(BY_LINK_TYPE(104), "Cisco HDLC", open_cisco_hdlc),
    FIXED(BY_LINK_TYPE(100), "ATM", 0, NEXT_LLC),
    OPENED(NEXT_WIFI, "802.11", open_wifi),
    FIXED(BY_LINK_TYPE(119), "Prism", 144, NEXT_WIFI),
    OPENED(BY_LINK_TYPE(127), "radiotap", open_radiotap),
    OPENED(BY_LINK_TYPE(163), "AVS", open_avs),
    OPENED(BY_LINK_TYPE(192), "PPI", open_ppi),
    OPENED(BY_LINK_TYPE(197), "ERF", open_erf),
    OPENED(BY_LINK_TYPE(239), "NFLOG", open_nflog),
    OPENED(BY_LINK_TYPE(258), "PKTAP", open_pktap),
    OPENED(BY_LINK_TYPE(149), "link type 149 (USER2)", open_pktap), /* as macOS writes PKTAP */
    OPENED(BY_LINK_TYPE(252), "an exported PDU", open_exported_pdu),
    FIXED(BY_LINK_TYPE(LINK_NO_PACKET), "no packet", 0, NOTHING_OF_OURS),
    OPENED(NEXT_LLC, "802.2", open_llc),
    OPENED(NEXT_SUBFRAME, "A-MSDU", open_subframe),

    FIXED(BY_ETHERTYPE(0x0806), "ARP", 0, NOTHING_OF_OURS),
    FIXED(BY_ETHERTYPE(0x2001), "NHRP", 0, NOTHING_OF_OURS),
    OPENED(BY_ETHERTYPE(0x88a8), "VLAN", open_vlan),
    OPENED(BY_ETHERTYPE(0x9100), "VLAN", open_vlan),
    FIXED(BY_ETHERTYPE(0x6558), "bridged Ethernet", 0, NEXT_ETHERNET),
    FIXED(BY_ETHERTYPE(0x88e7), "802.1ah", 4, NEXT_ETHERNET),
    FIXED(BY_ETHERTYPE(0x880b), "PPP", 0, NEXT_PPP),
    OPENED(BY_ETHERTYPE(0x8864), "PPPoE", open_pppoe),
    OPENED(NEXT_MPLS, "MPLS", open_mpls),
    OPENED(BY_ETHERTYPE(0x8848), "MPLS", open_mpls),
    OPENED(BY_ETHERTYPE(0x22eb), "ERSPAN", open_erspan_3),
    SEALED(BY_ETHERTYPE(0x88e5), "MACsec", OBSTACLE_ENCRYPTED),
    SEALED(BY_ETHERTYPE(0x894f), "NSH", OBSTACLE_UNKNOWN_TUNNEL),
    SEALED(BY_ETHERTYPE(0x22f3), "TRILL", OBSTACLE_UNKNOWN_TUNNEL),
    SEALED(BY_ETHERTYPE(0x8926), "VN-Tag", OBSTACLE_UNKNOWN_TUNNEL),

    FIXED(BY_IP_PROTOCOL(4), "IP in IP", 0, NEXT_IP),
    FIXED(BY_IP_PROTOCOL(41), "IP in IP", 0, NEXT_IP),
    OPENED(BY_IP_PROTOCOL(47), "GRE", open_gre),
    FIXED(BY_IP_PROTOCOL(97), "EtherIP", 2, NEXT_ETHERNET),
    OPENED(BY_IP_PROTOCOL(115), "L2TP", open_l2tp_over_ip),
    OPENED(BY_IP_PROTOCOL(137), "MPLS", open_mpls),
    FIXED(BY_IP_PROTOCOL(143), "Ethernet in IP", 0, NEXT_ETHERNET),
    SEALED(BY_IP_PROTOCOL(50), "ESP", OBSTACLE_ENCRYPTED),
    SEALED(BY_IP_PROTOCOL(108), "IPComp", OBSTACLE_UNKNOWN_TUNNEL),

    OPENED(BY_UDP_PORT(4789), "VXLAN", open_vxlan),
    OPENED(BY_UDP_PORT(4790), "VXLAN", open_vxlan),
    OPENED(BY_UDP_PORT(8472), "VXLAN", open_vxlan),
    OPENED(BY_UDP_PORT(6081), "Geneve", open_geneve),
    OPENED(BY_UDP_PORT(2152), "GTP-U", open_gtp),
    OPENED(BY_UDP_PORT(37008), "TZSP", open_tzsp),
    OPENED(BY_UDP_PORT(1701), "L2TP", open_l2tp),
    OPENED(BY_UDP_PORT(4754), "GRE", open_gre),
    OPENED(BY_UDP_PORT(6635), "MPLS", open_mpls),
    OPENED(BY_UDP_PORT(4500), "ESP", open_esp_over_udp),
    OPENED(BY_UDP_PORT(51820), "WireGuard", open_wireguard),
    OPENED(BY_UDP_PORT(1194), "OpenVPN", open_openvpn),
    SEALED(BY_UDP_PORT(5247), "CAPWAP", OBSTACLE_UNKNOWN_TUNNEL),
    SEALED(BY_UDP_PORT(4341), "LISP", OBSTACLE_UNKNOWN_TUNNEL),
};

static const wrapper *find(layer_name name)
{
    for (const wrapper *row = wrappers; row < wrappers + G_N_ELEMENTS(wrappers); row++) {
        if (row->name == name)
            return row;
    }
    return NULL;
}

bool wrapper_is_known(layer_name name)
{
    return find(name) != NULL;
}

layer_name wrapper_open(layer_name name, unwrapping *frame)
{
    const wrapper *row = find(name);
    bool is_tunnelled = frame->names_tunnelled_type;

    frame->names_tunnelled_type = false;
    if (row == NULL && LAYER_IS(BY_LINK_TYPE, name)) {
        frame->wrapper = NULL;
        return CLOSED_BY(OBSTACLE_LINK_TYPE);
    }
    if (row == NULL)
        return is_tunnelled && LAYER_IS(BY_ETHERTYPE, name) ? CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL)
                                                            : NOTHING_OF_OURS;
    frame->wrapper = row->title;
    return row->open != NULL ? row->open(frame) : frame_skip(frame, row->size, row->next);
}

bool wrappers_find_ip(uint32_t link_type, slice *packet)
{
    unwrapping frame = {.packet = *packet};
    layer_name next = BY_LINK_TYPE(link_type);

    for (int depth = 0; depth < MOST_WRAPPERS && next != NEXT_IP && next != NOTHING_OF_OURS;
         depth++)
        next = wrapper_open(next, &frame);
    *packet = frame.packet;
    return next == NEXT_IP;
}
