#include "lib/capture/link_layers.h"

#include "base/text.h"

enum {
    MAC_SIZE = 6,
    LONGEST_802_3 = 1500, /* a larger number in that field is an EtherType */
    SNAP_HEADER = 8
};

/* Moves past a header that has an EtherType, or the length of an IEEE 802.3 frame, at `offset`. */
static layer_name skip_typed(unwrapping *frame, size_t size, size_t offset)
{
    if (!frame_has(frame, size))
        return frame_ends_early(frame);

    unsigned type = get_u16(frame_octets(frame) + offset);

    return frame_skip(frame, size, type <= LONGEST_802_3 ? NEXT_LLC : BY_ETHERTYPE(type));
}

layer_name open_ethernet(unwrapping *frame)
{
    frame_mark_path(frame, MAC_SIZE, MAC_SIZE);
    return skip_typed(frame, ETHERNET_HEADER, 2 * (size_t)MAC_SIZE);
}

layer_name open_vlan(unwrapping *frame)
{
    frame_mark_path(frame, 0, 2);
    return skip_typed(frame, 4, 2);
}

layer_name open_cisco_hdlc(unwrapping *frame)
{
    return skip_typed(frame, 4, 2);
}

/* The path has the direction and the sender's address; in version 2, the interface too. */
layer_name open_linux_cooked(unwrapping *frame)
{
    frame_mark_path(frame, 0, 12);
    return skip_typed(frame, 16, 14);
}

layer_name open_linux_cooked_2(unwrapping *frame)
{
    frame_mark_path(frame, 4, 14);
    return skip_typed(frame, 20, 0);
}

/* IEEE 802.2, with the SNAP header of RFC 1042 and the bridged frames of RFC 2684. */
layer_name open_llc(unwrapping *frame)
{
    enum {
        SAP_IP = 0x060603,
        SAP_SNAP = 0xaaaa03,
        OUI_ETHERTYPE = 0,
        OUI_BRIDGE_TUNNEL = 0xf8,
        OUI_IEEE_802_1 = 0x80c2
    };
    const uint8_t *p = frame_octets(frame);

    if (!frame_has(frame, SNAP_HEADER))
        return frame_too_short(frame);
    if (get_u24(p) != SAP_SNAP)
        return frame_skip(frame, 3, get_u24(p) == SAP_IP ? NEXT_IP : NOTHING_OF_OURS);

    uint32_t oui = get_u24(p + 3);
    unsigned type = get_u16(p + 6);

    if (oui == OUI_IEEE_802_1 && (type == 1 || type == 7))
        return frame_skip(frame, SNAP_HEADER + 2, NEXT_ETHERNET);
    return frame_skip(frame, SNAP_HEADER,
                      oui == OUI_ETHERTYPE || oui == OUI_BRIDGE_TUNNEL ? BY_ETHERTYPE(type)
                                                                       : NOTHING_OF_OURS);
}

static layer_name ppp_content(uint64_t protocol)
{
    switch (protocol) {
    case 0x21: /* IPv4 */
    case 0x57: /* IPv6 */
        return NEXT_IP;
    case 0x281:
    case 0x283:
        return NEXT_MPLS;
    case 0x53: /* of a bundle */
    case 0x55: /* of one link */
        return CLOSED_BY(OBSTACLE_ENCRYPTED);
    case 0x03: /* ROHC, RFC 3241 */
    case 0x05:
    case 0x2d: /* Van Jacobson's compression */
    case 0x2f:
    case 0x31: /* bridging */
    case 0x3d: /* multilink */
    case 0x59: /* multiplexing */
    case 0x61: /* IP header compression, RFC 3544 */
    case 0x63:
    case 0x65:
    case 0x67:
    case 0x2063:
    case 0x2067:
    case 0xfb: /* compressed data, of one link or of a bundle */
    case 0xfd:
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    default:
        return NOTHING_OF_OURS;
    }
}

/* RFC 1661: address and control may be left out, and the protocol may be one odd octet. */
layer_name open_ppp(unwrapping *frame)
{
    if (octets_begin(frame->packet.data, "\xff\x03"))
        frame->packet = slice_from(frame->packet, 2);
    if (!frame_has(frame, 2))
        return frame_ends_early(frame);

    size_t width = frame_octets(frame)[0] % 2 == 1 ? 1 : 2;

    return frame_skip(frame, width, ppp_content(get_number(frame_octets(frame), width)));
}

/* This link type also has Cisco's framing, whose address is 0x0f or 0x8f. */
layer_name open_ppp_in_hdlc(unwrapping *frame)
{
    bool is_cisco = frame_has(frame, 1) && (frame_octets(frame)[0] & 0x7f) == 0x0f;

    return is_cisco ? open_cisco_hdlc(frame) : open_ppp(frame);
}

/* RFC 2516. Any code but 0 is discovery. */
layer_name open_pppoe(unwrapping *frame)
{
    return frame_skip(
        frame, 6, frame_has(frame, 2) && frame_octets(frame)[1] == 0 ? NEXT_PPP : NOTHING_OF_OURS);
}

/* Padding and a frame check sequence may follow a packet. */
static bool fills(size_t length, size_t room)
{
    return length <= room && room - length < 64;
}

bool resembles_ip(slice packet)
{
    const uint8_t *p = packet.data.data;
    size_t size = packet.data.size + packet.missing;

    if (packet.data.size < IPV4_HEADER)
        return false;
    if (p[0] >> 4 == 6)
        return fills(get_u16(p + 4) + (size_t)IPV6_HEADER, size);
    return p[0] >> 4 == 4 && (p[0] & 0xf) >= 5 && fills(get_u16(p + 2), size);
}

bool resembles_ethernet(slice packet)
{
    static const uint16_t others[] = {0x0806, 0x8100, 0x8847, 0x8864, 0x88a8, 0x88cc};
    unsigned type = packet.data.size >= ETHERNET_HEADER ? get_u16(packet.data.data + 12) : 0;

    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        if (type == others[i])
            return true;
    }
    return (type == 0x0800 || type == 0x86dd) && resembles_ip(slice_from(packet, ETHERNET_HEADER));
}

/* Nothing says what follows the last label: IP, or a pseudowire (RFC 4448) with or without its
 * control word. */
layer_name open_mpls(unwrapping *frame)
{
    enum {
        LABEL = 4,
        CONTROL_WORD = 4,
        ASSOCIATED_CHANNEL = 1
    };

    if (!frame_has(frame, LABEL + 1))
        return frame_ends_early(frame);

    bool is_last = frame_octets(frame)[2] % 2 == 1;
    unsigned nibble = frame_octets(frame)[LABEL] >> 4;

    frame->packet = slice_from(frame->packet, LABEL);
    if (!is_last)
        return NEXT_MPLS;
    if (nibble == 0 && resembles_ethernet(slice_from(frame->packet, CONTROL_WORD)))
        return frame_skip(frame, CONTROL_WORD, NEXT_ETHERNET);
    if (!resembles_ip(frame->packet) && resembles_ethernet(frame->packet))
        return NEXT_ETHERNET;
    if (nibble == 4 || nibble == 6)
        return NEXT_IP;
    return nibble == ASSOCIATED_CHANNEL ? NOTHING_OF_OURS : CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
}

/* Linux's netfilter log: attributes in the host's byte order, of which one is the IP packet. */
layer_name open_nflog(unwrapping *frame)
{
    enum {
        INPUT_DEVICE = 4,
        OUTPUT_DEVICE = 5,
        PAYLOAD = 9
    };
    size_t size = 4;

    while (frame_has(frame, size + 4)) {
        frame->packet = slice_from(frame->packet, size);

        const uint8_t *p = frame_octets(frame);
        /* Every type is below 256, apart from two flags in the top bits. */
        bool is_little = (p[3] & 0x3f) == 0;
        size_t length = is_little ? get_little(p, 2) : get_u16(p);
        unsigned type = p[is_little ? 2 : 3];

        if (length < 4)
            return CLOSED_BY(OBSTACLE_DAMAGED);
        if (type == PAYLOAD)
            return frame_skip(frame, 4, NEXT_IP);
        if (type == INPUT_DEVICE || type == OUTPUT_DEVICE)
            frame_mark_path(frame, 2, 6);
        size = (length + 3) / 4 * 4;
    }
    return frame_too_short(frame);
}

/* macOS: the length of the header, the kind of record, the link type, and the interface's name. */
layer_name open_pktap(unwrapping *frame)
{
    enum {
        SHORTEST = 36,
        RECORD_PACKET = 1
    };
    const uint8_t *p = frame_octets(frame);

    if (!frame_has(frame, SHORTEST))
        return frame_ends_early(frame);
    if (get_little(p, 4) < SHORTEST || get_little(p + 4, 4) > RECORD_PACKET)
        return CLOSED_BY(OBSTACLE_LINK_TYPE);
    frame_mark_path(frame, 12, 24);
    return frame_skip(frame, get_little(p, 4),
                      get_little(p + 4, 4) == RECORD_PACKET ? BY_LINK_TYPE(get_little(p + 8, 2))
                                                            : NOTHING_OF_OURS);
}

/* Endace's records, which editcap leaves as they are. The top bit of a type says that an extension
 * follows. */
layer_name open_erf(unwrapping *frame)
{
    enum {
        HEADER = 16,
        EXTENSION = 8,
        MORE = 0x80,
        ETHERNET_PADDING = 2
    };
    const uint8_t *p = frame_octets(frame);
    size_t size = HEADER;

    if (!frame_has(frame, size))
        return frame_ends_early(frame);
    for (bool more = (p[8] & MORE) != 0; more && frame_has(frame, size + 1); size += EXTENSION)
        more = (p[size] & MORE) != 0;
    frame_mark_path(frame, 9, 1);
    switch (p[8] & ~MORE) {
    case 2:
    case 11:
    case 16:
    case 20:
        return frame_skip(frame, size + ETHERNET_PADDING, NEXT_ETHERNET);
    case 22:
    case 23:
        return frame_skip(frame, size, NEXT_IP);
    case 27: /* about the capture */
    case 48: /* padding */
        return NOTHING_OF_OURS;
    default:
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    }
}

static void note_exported_tag(unwrapping *frame, unsigned tag, elem_octets value)
{
    enum {
        TAG_DISSECTOR = 12,
        TAG_TABLE = 14,
        TAG_IPV4_SOURCE = 20,
        TAG_IPV6_DESTINATION = 23,
        TAG_PORT_TYPE,
        TAG_SOURCE_PORT,
        TAG_DESTINATION_PORT,
        TAG_TABLE_KEY = 32,
        PORT_TYPE_TCP = 2
    };
    endpoints *ends = &frame->ends;
    uint16_t number = value.size == 4 ? get_u16(value.data + 2) : 0;

    if (tag >= TAG_DISSECTOR && tag <= TAG_TABLE) {
        frame->exported_as = octets_of(value.data, octets_find(value, 0, '\0'));
    } else if (tag >= TAG_IPV4_SOURCE && tag <= TAG_IPV6_DESTINATION &&
               (value.size == 4 || value.size == 16)) {
        ends->address_size = (uint16_t)value.size;
        memcpy(tag % 2 == 0 ? ends->source : ends->destination, value.data, value.size);
    } else if (tag == TAG_PORT_TYPE) {
        ends->protocol = number == PORT_TYPE_TCP ? PROTOCOL_TCP : PROTOCOL_UDP;
    } else if (tag == TAG_SOURCE_PORT) {
        ends->source_port = number;
    } else if (tag == TAG_DESTINATION_PORT ||
               (tag == TAG_TABLE_KEY && ends->destination_port == 0)) {
        ends->destination_port = number;
    }
}

/* Wireshark's exported PDUs: tags with lengths, up to one of 0, and then the PDU. */
layer_name open_exported_pdu(unwrapping *frame)
{
    unsigned tag;

    frame->ends = (endpoints){0};
    frame->exported_as = NO_OCTETS;
    do {
        size_t size = frame_has(frame, 4) ? get_u16(frame_octets(frame) + 2) : 0;

        if (!frame_has(frame, 4 + size))
            return frame_ends_early(frame);
        tag = get_u16(frame_octets(frame));
        note_exported_tag(frame, tag, octets_of(frame_octets(frame) + 4, size));
        frame->packet = slice_from(frame->packet, 4 + size);
    } while (tag != 0);
    if (octets_are(frame->exported_as, "ip") || octets_are(frame->exported_as, "ipv6"))
        return NEXT_IP;
    if (octets_are(frame->exported_as, "udp") || octets_are(frame->exported_as, "tcp"))
        return octets_are(frame->exported_as, "udp") ? NEXT_UDP : NEXT_TCP;
    return octets_begin(frame->exported_as, "eth_") ? NEXT_ETHERNET : NEXT_EXPORTED;
}
