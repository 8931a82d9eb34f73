#include "sighting.h"

#include "dissectors.h"

enum {
    IPV4_SOURCE = 12,
    IPV4_IDENTIFICATION = 4,
    IPV4_TIME_TO_LIVE = 8,
    IPV6_SOURCE = 8,
    IPV6_HOP_LIMIT = 7
};

static uint64_t hash_address(uint64_t seed, const address *where)
{
    return where->len > 0 ? hash_octets(seed, octets_of(where->data, (size_t)where->len)) : seed;
}

/*
 * UDP hands no IP header on, and the fields of one exist only where there is a tree. But the source
 * address points into that header, so this finds the buffer that holds it. NULL if there is none.
 */
static const uint8_t *ip_header_of(const packet_info *pinfo)
{
    const address *source = &pinfo->net_src;
    size_t offset = source->type == AT_IPv4 ? IPV4_SOURCE : IPV6_SOURCE;

    if (source->type != AT_IPv4 && source->type != AT_IPv6)
        return NULL;
    for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
        elem_octets all = octets_of_tvb(get_data_source_tvb(link->data));
        span at = span_of(all, octets_of(source->data, (size_t)source->len));
        const uint8_t *header = at.offset >= offset ? all.data + at.offset - offset : NULL;

        if (header != NULL && header[0] >> 4 == (source->type == AT_IPv4 ? 4 : 6))
            return header;
    }
    return NULL;
}

static uint64_t path_of(const packet_info *pinfo)
{
    const wtap_packet_header *captured = &pinfo->rec->rec_header.packet_header;
    elem_octets frame = octets_of_tvb(get_data_source_tvb(pinfo->data_src->data));
    bool has_interface = (pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID) != 0;
    uint64_t path = hash_number(has_interface ? captured->interface_id : 0, pinfo->vlan_id);

    /* Linux's cooked headers have the direction, and in version 2 the interface. */
    if (captured->pkt_encap == WTAP_ENCAP_SLL)
        path = hash_octets(path, octets_at(frame, (span){0, 2}));
    else if (captured->pkt_encap == WTAP_ENCAP_SLL2)
        path = hash_octets(path, octets_at(frame, (span){4, 7}));
    for (wmem_list_frame_t *layer = wmem_list_head(pinfo->layers); layer != NULL;
         layer = wmem_list_frame_next(layer))
        path = hash_number(path, GPOINTER_TO_UINT(wmem_list_frame_data(layer)));
    return hash_address(path, &pinfo->dl_src);
}

sighting sighting_of(const packet_info *pinfo)
{
    const uint8_t *header = ip_header_of(pinfo);
    bool is_ipv4 = pinfo->net_src.type == AT_IPv4;
    sighting how = {.sender = hash_address(0, &pinfo->net_src), .path = path_of(pinfo)};

    how.ends = hash_number(hash_address(how.sender, &pinfo->net_dst),
                           (uint64_t)pinfo->srcport << 32 | pinfo->destport);
    if (header != NULL) {
        how.path = hash_number(how.path, header[is_ipv4 ? IPV4_TIME_TO_LIVE : IPV6_HOP_LIMIT]);
        how.identification = is_ipv4 ? get_u16(header + IPV4_IDENTIFICATION) : 0;
    }
    return how;
}
