#include "lower_layers.h"

#include "base/hash.h"
#include "dissectors.h"

#include <epan/ipproto.h>

enum {
    CALLS_KEY = 1, /* among a protocol's data in a frame */
    IPV4_SOURCE = 12,
    IPV6_SOURCE = 8,
    IPV4_FRAGMENT = 0x3fff,
    IPV6_HEADER = 40,
    TCP_HEADER = 20
};

uint64_t hash_address(uint64_t seed, const address *where)
{
    return where->len > 0 ? hash_octets(seed, octets_of(where->data, (size_t)where->len)) : seed;
}

bool is_called_by(const packet_info *pinfo, const char *protocol)
{
    wmem_list_frame_t *own = wmem_list_tail(pinfo->layers);
    wmem_list_frame_t *caller = own != NULL ? wmem_list_frame_prev(own) : NULL;

    return caller != NULL &&
           strcmp(proto_get_protocol_filter_name(GPOINTER_TO_INT(wmem_list_frame_data(caller))),
                  protocol) == 0;
}

uint32_t count_call(packet_info *pinfo, int protocol)
{
    uint32_t *calls = p_get_proto_data(pinfo->pool, pinfo, protocol, CALLS_KEY);

    if (calls == NULL) {
        calls = wmem_new0(pinfo->pool, uint32_t);
        p_add_proto_data(pinfo->pool, pinfo, protocol, CALLS_KEY, calls);
    }
    return (*calls)++;
}

bool source_is_named(const struct data_source *source, const char *start)
{
    char *name = get_data_source_description(source);
    bool matches = g_str_has_prefix(name, start);

    wmem_free(NULL, name);
    return matches;
}

/* No header is handed up this far. But the source address points into it. */
tvbuff_t *find_ip_header(const packet_info *pinfo, size_t *offset)
{
    const address *sender = &pinfo->net_src;
    size_t before = sender->type == AT_IPv4 ? IPV4_SOURCE : IPV6_SOURCE;

    if (sender->type != AT_IPv4 && sender->type != AT_IPv6)
        return NULL;
    for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
        tvbuff_t *source = get_data_source_tvb(link->data);
        elem_octets all = octets_of_tvb(source);
        span at = span_of(all, octets_of(sender->data, (size_t)sender->len));

        *offset = at.offset - before;
        if (at.offset >= before && all.data[*offset] >> 4 == (sender->type == AT_IPv4 ? 4 : 6))
            return source;
    }
    return NULL;
}

/* The size of an IP header with its extensions; 0 for a fragment, whose segment lies elsewhere. */
static size_t size_of_ip_header(elem_octets packet)
{
    if (packet.data[0] >> 4 == 4)
        return (get_u16(packet.data + 6) & IPV4_FRAGMENT) != 0 ? 0
                                                               : (size_t)(packet.data[0] & 0xf) * 4;

    size_t size = IPV6_HEADER;

    for (unsigned next = packet.data[6]; next != IP_PROTO_TCP && size + 2 <= packet.size;) {
        const uint8_t *extension = packet.data + size;

        if (next == IP_PROTO_FRAGMENT)
            return 0;
        size +=
            next == IP_PROTO_AH ? (extension[1] + (size_t)2) * 4 : (extension[1] + (size_t)1) * 8;
        next = extension[0];
    }
    return size;
}

tvbuff_t *find_tcp_data(const packet_info *pinfo)
{
    size_t offset;
    tvbuff_t *source = find_ip_header(pinfo, &offset);
    size_t header =
        source != NULL ? size_of_ip_header(octets_from(octets_of_tvb(source), offset)) : 0;

    if (header == 0)
        source = NULL;
    offset = header != 0 ? offset + header : 0;
    for (const GSList *link = pinfo->data_src; header == 0 && link != NULL; link = link->next) {
        if (source_is_named(link->data, "Reassembled IPv"))
            source = get_data_source_tvb(link->data);
    }

    elem_octets segment = source != NULL ? octets_from(octets_of_tvb(source), offset) : NO_OCTETS;
    size_t size = segment.size >= TCP_HEADER ? (size_t)(segment.data[12] >> 4) * 4 : 0;

    if (size < TCP_HEADER || size >= segment.size || get_u16(segment.data) != pinfo->srcport)
        return NULL;
    return tvb_new_subset_remaining(source, (int)(offset + size));
}
