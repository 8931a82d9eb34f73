#include "sighting.h"

#include "dissectors.h"
#include "lower_layers.h"

enum {
    IPV4_IDENTIFICATION = 4,
    IPV4_TIME_TO_LIVE = 8,
    IPV6_HOP_LIMIT = 7
};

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
    size_t offset;
    tvbuff_t *source = find_ip_header(pinfo, &offset);
    bool is_ipv4 = pinfo->net_src.type == AT_IPv4;
    sighting how = {.sender = hash_address(0, &pinfo->net_src), .path = path_of(pinfo)};

    if (pinfo->ptype == PT_TCP)
        return (sighting){.path = hash_number(hash_address(how.sender, &pinfo->net_dst),
                                              (uint64_t)pinfo->srcport << 32 | pinfo->destport),
                          .is_from_stream = true};
    how.ends = hash_number(hash_address(how.sender, &pinfo->net_dst),
                           (uint64_t)pinfo->srcport << 32 | pinfo->destport);
    if (source != NULL) {
        const uint8_t *header = octets_of_tvb(source).data + offset;

        how.path = hash_number(how.path, header[is_ipv4 ? IPV4_TIME_TO_LIVE : IPV6_HOP_LIMIT]);
        how.identification = is_ipv4 ? get_u16(header + IPV4_IDENTIFICATION) : 0;
    }
    return how;
}
