#include "lib/capture/tunnels.h"

#include "lib/capture/link_layers.h"

/* RFC 2784, RFC 2890, and the acknowledgement number of RFC 2637. */
layer_name open_gre(unwrapping *frame)
{
    enum {
        CHECKSUM = 0x8000,
        ROUTING = 0x4000,
        KEY = 0x2000,
        SEQUENCE = 0x1000,
        ACKNOWLEDGEMENT = 0x0080,
        ERSPAN = 0x88be,
        ERSPAN_2_HEADER = 8
    };
    static const unsigned optional[] = {CHECKSUM, KEY, SEQUENCE, ACKNOWLEDGEMENT};
    size_t size = 4;

    if (!frame_has(frame, size))
        return frame_ends_early(frame);

    unsigned flags = get_u16(frame_octets(frame));
    unsigned type = get_u16(frame_octets(frame) + 2);

    for (size_t i = 0; i < G_N_ELEMENTS(optional); i++)
        size += (flags & optional[i]) != 0 ? 4 : 0;
    if ((flags & ROUTING) != 0)
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    /* A keepalive, or an acknowledgement alone. */
    if (type == 0 || frame->packet.data.size + frame->packet.missing == size)
        return NOTHING_OF_OURS;
    /* ERSPAN I has no header, and no sequence number. */
    if (type == ERSPAN)
        return frame_skip(frame, size + ((flags & SEQUENCE) != 0 ? ERSPAN_2_HEADER : 0),
                          NEXT_ETHERNET);
    frame->names_tunnelled_type = true;
    return frame_skip(frame, size, BY_ETHERTYPE(type));
}

layer_name open_erspan_3(unwrapping *frame)
{
    enum {
        HEADER = 12,
        PLATFORM_HEADER = 8,
        FRAME_ETHERNET = 0,
        FRAME_IP = 2
    };

    if (!frame_has(frame, HEADER))
        return frame_ends_early(frame);

    unsigned type = frame_octets(frame)[10] >> 2 & 0x1f;

    if (type != FRAME_ETHERNET && type != FRAME_IP)
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    return frame_skip(frame, HEADER + (frame_octets(frame)[11] % 2 == 1 ? PLATFORM_HEADER : 0),
                      type == FRAME_IP ? NEXT_IP : NEXT_ETHERNET);
}

/* RFC 7348, and the Generic Protocol Extension, which names the next protocol. */
layer_name open_vxlan(unwrapping *frame)
{
    enum {
        HEADER = 8,
        HAS_NETWORK = 0x08,
        HAS_PROTOCOL = 0x04
    };
    static const layer_name protocols[] = {CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL), NEXT_IP, NEXT_IP,
                                           NEXT_ETHERNET};
    const uint8_t *p = frame_octets(frame);

    if (!frame_has(frame, HEADER + 14))
        return frame_too_short(frame);
    if ((p[0] & HAS_NETWORK) == 0)
        return NOTHING_OF_OURS;
    frame_mark_path(frame, 4, 3);
    if ((p[0] & HAS_PROTOCOL) == 0)
        return frame_skip(frame, HEADER, NEXT_ETHERNET);
    return frame_skip(frame, HEADER, protocols[p[3] < G_N_ELEMENTS(protocols) ? p[3] : 0]);
}

/* RFC 8926. */
layer_name open_geneve(unwrapping *frame)
{
    const uint8_t *p = frame_octets(frame);

    if (!frame_has(frame, 8) || !frame_has(frame, 8 + (size_t)(p[0] & 0x3f) * 4))
        return frame_too_short(frame);
    if (p[0] >> 6 != 0)
        return NOTHING_OF_OURS;
    frame_mark_path(frame, 4, 3);
    frame->names_tunnelled_type = true;
    return frame_skip(frame, 8 + (size_t)(p[0] & 0x3f) * 4, BY_ETHERTYPE(get_u16(p + 2)));
}

/* 3GPP TS 29.281. Each extension begins with its length in words, and ends with the next one's
 * type. */
layer_name open_gtp(unwrapping *frame)
{
    enum {
        VERSION_1 = 0x30,
        HAS_EXTENSION = 0x04,
        HAS_OPTIONS = 0x07,
        USER_DATA = 255
    };
    const uint8_t *p = frame_octets(frame);

    if (!frame_has(frame, 12))
        return frame_too_short(frame);
    if ((p[0] & 0xf0) != VERSION_1 || p[1] != USER_DATA)
        return NOTHING_OF_OURS;

    size_t size = (p[0] & HAS_OPTIONS) != 0 ? 12 : 8;

    while ((p[0] & HAS_EXTENSION) != 0 && frame_has(frame, size + 1) && p[size - 1] != 0) {
        if (p[size] == 0)
            return CLOSED_BY(OBSTACLE_DAMAGED);
        size += (size_t)p[size] * 4;
    }

    slice inner = slice_from(frame->packet, size);

    return frame_skip(frame, size,
                      !resembles_ip(inner) && resembles_ethernet(inner) ? NEXT_ETHERNET : NEXT_IP);
}

/* The TaZmen Sniffer Protocol: a version, a kind of message, a kind of frame, and tags. */
layer_name open_tzsp(unwrapping *frame)
{
    enum {
        PACKET_FOR_SENDING = 1,
        FRAME_ETHERNET = 1,
        FRAME_WIFI = 18,
        TAG_PADDING = 0,
        TAG_END = 1
    };
    const uint8_t *p = frame_octets(frame);
    size_t size = 4;

    if (!frame_has(frame, size))
        return frame_too_short(frame);
    if (p[0] != 1 || p[1] > PACKET_FOR_SENDING)
        return NOTHING_OF_OURS;
    while (frame_has(frame, size + 2) && p[size] != TAG_END)
        size += p[size] == TAG_PADDING ? 1 : 2 + (size_t)p[size + 1];
    if (get_u16(p + 2) != FRAME_ETHERNET && get_u16(p + 2) != FRAME_WIFI)
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    return frame_skip(frame, size + 1, get_u16(p + 2) == FRAME_WIFI ? NEXT_WIFI : NEXT_ETHERNET);
}

/* RFC 3931. Only the two ends know the sizes of cookie and sublayer, and what is carried. */
static layer_name open_l2tp_session(unwrapping *frame, size_t start)
{
    enum {
        LONGEST_EXTRAS = 12
    };

    for (size_t size = start; size <= start + LONGEST_EXTRAS; size += 4) {
        if (resembles_ethernet(slice_from(frame->packet, size)))
            return frame_skip(frame, size, NEXT_ETHERNET);
    }
    for (size_t size = start; size <= start + LONGEST_EXTRAS; size += 4) {
        slice inner = slice_from(frame->packet, size);

        if (resembles_ip(inner) || octets_begin(inner.data, "\xff\x03"))
            return frame_skip(frame, size, resembles_ip(inner) ? NEXT_IP : NEXT_PPP);
    }
    return CLOSED_BY(frame->packet.missing > 0 ? OBSTACLE_SNAP_LENGTH : OBSTACLE_UNKNOWN_TUNNEL);
}

/* Session 0 is control. */
layer_name open_l2tp_over_ip(unwrapping *frame)
{
    if (!frame_has(frame, 4))
        return frame_ends_early(frame);
    return get_u32(frame_octets(frame)) != 0 ? open_l2tp_session(frame, 4) : NOTHING_OF_OURS;
}

/* RFC 2661, and version 3 over UDP. */
layer_name open_l2tp(unwrapping *frame)
{
    enum {
        CONTROL = 0x8000,
        HAS_LENGTH = 0x4000,
        HAS_SEQUENCE = 0x0800,
        HAS_OFFSET = 0x0200,
        VERSION = 0x000f
    };

    if (!frame_has(frame, 16))
        return frame_too_short(frame);

    unsigned flags = get_u16(frame_octets(frame));
    size_t size = 6 + ((flags & HAS_LENGTH) != 0 ? 2U : 0) + ((flags & HAS_SEQUENCE) != 0 ? 4U : 0);

    if ((flags & (CONTROL | VERSION)) == 3)
        return open_l2tp_session(frame, 8);
    if ((flags & (CONTROL | VERSION)) != 2)
        return NOTHING_OF_OURS;
    if ((flags & HAS_OFFSET) != 0)
        size += 2 + (size_t)get_u16(frame_octets(frame) + size);
    return frame_skip(frame, size, NEXT_PPP);
}

/* RFC 3948: IKE begins with four zeros, and a keepalive is one octet. */
layer_name open_esp_over_udp(unwrapping *frame)
{
    return frame_has(frame, 8) && get_u32(frame_octets(frame)) != 0 ? CLOSED_BY(OBSTACLE_ENCRYPTED)
                                                                    : NOTHING_OF_OURS;
}

layer_name open_wireguard(unwrapping *frame)
{
    enum {
        TRANSPORT_DATA = 4,
        KEEPALIVE = 32
    };
    bool is_data = frame_has(frame, 4) && get_little(frame_octets(frame), 4) == TRANSPORT_DATA;

    return is_data && frame->packet.data.size + frame->packet.missing > KEEPALIVE
               ? CLOSED_BY(OBSTACLE_ENCRYPTED)
               : NOTHING_OF_OURS;
}

layer_name open_openvpn(unwrapping *frame)
{
    enum {
        DATA_1 = 6,
        DATA_2 = 9
    };
    unsigned opcode = frame_has(frame, 1) ? frame_octets(frame)[0] >> 3 : 0;

    return opcode == DATA_1 || opcode == DATA_2 ? CLOSED_BY(OBSTACLE_ENCRYPTED) : NOTHING_OF_OURS;
}
