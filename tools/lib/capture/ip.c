#include "lib/capture/ip.h"

enum {
    IPV4_MORE = 0x2000,
    IPV4_OFFSET = 0x1fff,
    HOP_BY_HOP = 0,
    ROUTING = 43,
    FRAGMENT = 44,
    AUTHENTICATION = 51,
    DESTINATION_OPTIONS = 60
};

static void set_addresses(endpoints *ends, const uint8_t *pair, uint16_t size)
{
    ends->address_size = size;
    memcpy(ends->source, pair, size);
    memcpy(ends->destination, pair + size, size);
}

/* In both versions, a length of 0 is left by cards that segment for the host. */
static bool read_ipv4(slice packet, ip_datagram *datagram)
{
    const uint8_t *p = packet.data.data;
    size_t header = (size_t)(p[0] & 0xf) * 4;
    size_t length = get_u16(p + 2);

    if (header < IPV4_HEADER || header > packet.data.size || (length != 0 && length < header))
        return false;
    set_addresses(&datagram->ends, p + 12, 4);
    datagram->time_to_live = p[8];
    datagram->ends.protocol = p[9];
    datagram->payload = slice_from(length != 0 ? slice_to(packet, length) : packet, header);
    datagram->identification = get_u16(p + 4);
    datagram->fragment_offset = (size_t)(get_u16(p + 6) & IPV4_OFFSET) * 8;
    datagram->more = (get_u16(p + 6) & IPV4_MORE) != 0;
    return true;
}

static bool read_ipv6(slice packet, ip_datagram *datagram)
{
    const uint8_t *p = packet.data.data;
    size_t length = get_u16(p + 4);

    set_addresses(&datagram->ends, p + 8, 16);
    datagram->ends.protocol = p[6];
    datagram->time_to_live = p[7];
    packet = slice_from(packet, IPV6_HEADER);
    datagram->payload = length != 0 ? slice_to(packet, length) : packet;
    return true;
}

bool ip_skip_extensions(ip_datagram *datagram)
{
    while (!ip_is_fragment(datagram)) {
        unsigned type = datagram->ends.protocol;
        const uint8_t *p = datagram->payload.data.data;

        if (type != HOP_BY_HOP && type != ROUTING && type != FRAGMENT && type != AUTHENTICATION &&
            type != DESTINATION_OPTIONS)
            break;
        if (datagram->payload.data.size < 8)
            return false;

        size_t size = type == AUTHENTICATION ? (p[1] + (size_t)2) * 4 : (p[1] + (size_t)1) * 8;

        if (type == FRAGMENT) {
            size = 8;
            datagram->fragment_offset = get_u16(p + 2) & ~7U;
            datagram->more = p[3] % 2 == 1;
            datagram->identification = get_u32(p + 4);
        }
        if (size > datagram->payload.data.size)
            return false;
        datagram->ends.protocol = p[0];
        datagram->payload = slice_from(datagram->payload, size);
    }
    return true;
}

bool ip_read(slice packet, ip_datagram *datagram)
{
    unsigned version = packet.data.size >= IPV4_HEADER ? packet.data.data[0] >> 4 : 0;

    *datagram = (ip_datagram){0};
    if (version == 6 && packet.data.size >= IPV6_HEADER)
        return read_ipv6(packet, datagram) && ip_skip_extensions(datagram);
    return version == 4 && read_ipv4(packet, datagram) && ip_skip_extensions(datagram);
}
