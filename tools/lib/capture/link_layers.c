#include "lib/capture/link_layer.h"

/* What comes next is named by its EtherType, which every header here can be translated to. */
enum {
    NEXT_NONE = 0,
    NEXT_IPV4 = 0x0800,
    NEXT_ETHERNET = 0x6558,
    NEXT_VLAN = 0x8100,
    NEXT_IPV6 = 0x86dd,
    NEXT_PPP = 0x880b,
    NEXT_MPLS = 0x8847,
    NEXT_MPLS_MULTICAST = 0x8848,
    NEXT_PPPOE = 0x8864,
    NEXT_OUTER_VLAN = 0x88a8,
    NEXT_OLD_OUTER_VLAN = 0x9100,
    NO_TYPE_FIELD = -1
};

enum {
    PPP_IPV4 = 0x21,
    PPP_IPV6 = 0x57,
    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGEMENT = 0x0080
};

typedef struct header_layout {
    uint32_t type;
    unsigned size;
    int type_offset; /* of the EtherType of what follows */
    uint16_t next;   /* where there is no such field; NEXT_IPV4 stands for either version */
} header_layout;

/* By LINKTYPE_ number. */
static const header_layout links[] = {
    {LINK_ETHERNET, 14, 12, NEXT_NONE},
    {113, 16, 14, NEXT_NONE}, /* Linux cooked */
    {276, 20, 0, NEXT_NONE},  /* Linux cooked, version 2 */
    {LINK_RAW, 0, NO_TYPE_FIELD, NEXT_IPV4},
    {12, 0, NO_TYPE_FIELD, NEXT_IPV4}, /* raw IP, as some systems write it */
    {14, 0, NO_TYPE_FIELD, NEXT_IPV4},
    {228, 0, NO_TYPE_FIELD, NEXT_IPV4}, /* IPv4 */
    {229, 0, NO_TYPE_FIELD, NEXT_IPV6}, /* IPv6 */
    {0, 4, NO_TYPE_FIELD, NEXT_IPV4},   /* BSD loopback */
    {LINK_LOOP, 4, NO_TYPE_FIELD, NEXT_IPV4},
    {9, 0, NO_TYPE_FIELD, NEXT_PPP},    /* PPP */
    {50, 0, NO_TYPE_FIELD, NEXT_PPP},   /* PPP in HDLC framing */
    {204, 1, NO_TYPE_FIELD, NEXT_PPP},  /* PPP after a direction */
    {51, 0, NO_TYPE_FIELD, NEXT_PPPOE}, /* PPPoE */
    {104, 4, 2, NEXT_NONE},             /* Cisco HDLC */
};

/* By EtherType. */
static const header_layout wrappers[] = {
    {NEXT_ETHERNET, 14, 12, NEXT_NONE},       {NEXT_VLAN, 4, 2, NEXT_NONE},
    {NEXT_OUTER_VLAN, 4, 2, NEXT_NONE},       {NEXT_OLD_OUTER_VLAN, 4, 2, NEXT_NONE},
    {NEXT_PPPOE, 6, NO_TYPE_FIELD, NEXT_PPP},
};

static const header_layout *find_layout(const header_layout *table, size_t count, uint32_t type)
{
    for (size_t i = 0; i < count; i++) {
        if (table[i].type == type)
            return &table[i];
    }
    return NULL;
}

static uint16_t skip_header(const header_layout *layout, slice *packet)
{
    const uint8_t *header = packet->data.data;

    if (layout == NULL || packet->data.size < layout->size)
        return NEXT_NONE;
    *packet = slice_from(*packet, layout->size);
    return layout->type_offset != NO_TYPE_FIELD ? get_u16(header + layout->type_offset)
                                                : layout->next;
}

/* RFC 1661: address and control may be left out, and the protocol may be one odd octet. */
static uint16_t skip_ppp(slice *packet)
{
    if (octets_begin(packet->data, "\xff\x03"))
        *packet = slice_from(*packet, 2);
    if (packet->data.size < 2)
        return NEXT_NONE;

    size_t width = packet->data.data[0] % 2 == 1 ? 1 : 2;
    uint64_t protocol = get_number(packet->data.data, width);

    *packet = slice_from(*packet, width);
    return protocol == PPP_IPV4 || protocol == PPP_IPV6 ? NEXT_IPV4 : NEXT_NONE;
}

static uint16_t skip_label(slice *packet)
{
    if (packet->data.size < 4)
        return NEXT_NONE;

    bool bottom = packet->data.data[2] % 2 == 1;

    *packet = slice_from(*packet, 4);
    return bottom ? NEXT_IPV4 : NEXT_MPLS;
}

static bool unwrap(uint16_t next, slice *packet)
{
    while (next != NEXT_NONE && next != NEXT_IPV4 && next != NEXT_IPV6) {
        if (next == NEXT_PPP)
            next = skip_ppp(packet);
        else if (next == NEXT_MPLS || next == NEXT_MPLS_MULTICAST)
            next = skip_label(packet);
        else
            next = skip_header(find_layout(wrappers, G_N_ELEMENTS(wrappers), next), packet);
    }
    return next != NEXT_NONE;
}

bool link_is_known(uint32_t link_type)
{
    return find_layout(links, G_N_ELEMENTS(links), link_type) != NULL;
}

bool link_find_ip(uint32_t link_type, slice *packet)
{
    return unwrap(skip_header(find_layout(links, G_N_ELEMENTS(links), link_type), packet), packet);
}

/* RFC 2784, RFC 2890, and the acknowledgement number of RFC 2637. */
bool gre_find_ip(slice *packet)
{
    static const unsigned optional[] = {GRE_CHECKSUM, GRE_KEY, GRE_SEQUENCE, GRE_ACKNOWLEDGEMENT};
    header_layout layout = {.size = 4, .type_offset = 2};
    unsigned flags = packet->data.size >= 2 ? get_u16(packet->data.data) : GRE_ROUTING;

    for (size_t i = 0; i < G_N_ELEMENTS(optional); i++) {
        if ((flags & optional[i]) != 0)
            layout.size += 4;
    }
    return (flags & GRE_ROUTING) == 0 && unwrap(skip_header(&layout, packet), packet);
}
