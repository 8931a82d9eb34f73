#include "impdump/print/packet_fields.h"

#include "base/calendar.h"

#include <arpa/inet.h>

const packet_field packet_fields[] = {
    {"frame.number", "Frame number", ELEM_TYPE_FRAME, 0, NO_SIDE},
    {"frame.time", "Arrival time", ELEM_TYPE_TIME, 0, NO_SIDE},
    {"frame.time_epoch", "Seconds since 1970", ELEM_TYPE_DURATION, 0, NO_SIDE},
    {"ip", "IPv4", ELEM_TYPE_PROTOCOL, 4, NO_SIDE},
    {"ip.src", "IPv4 source", ELEM_TYPE_IPV4, 4, SOURCE_SIDE},
    {"ip.dst", "IPv4 destination", ELEM_TYPE_IPV4, 4, DESTINATION_SIDE},
    {"ip.addr", "IPv4 source and destination", ELEM_TYPE_IPV4, 4, BOTH_SIDES},
    {"ipv6", "IPv6", ELEM_TYPE_PROTOCOL, IPV6_SIZE, NO_SIDE},
    {"ipv6.src", "IPv6 source", ELEM_TYPE_BYTES, IPV6_SIZE, SOURCE_SIDE},
    {"ipv6.dst", "IPv6 destination", ELEM_TYPE_BYTES, IPV6_SIZE, DESTINATION_SIDE},
    {"ipv6.addr", "IPv6 source and destination", ELEM_TYPE_BYTES, IPV6_SIZE, BOTH_SIDES},
    {"tcp", "TCP", ELEM_TYPE_PROTOCOL, PROTOCOL_TCP, NO_SIDE},
    {"tcp.srcport", "TCP source port", ELEM_TYPE_UINT, PROTOCOL_TCP, SOURCE_SIDE},
    {"tcp.dstport", "TCP destination port", ELEM_TYPE_UINT, PROTOCOL_TCP, DESTINATION_SIDE},
    {"tcp.port", "TCP source and destination port", ELEM_TYPE_UINT, PROTOCOL_TCP, BOTH_SIDES},
    {"udp", "UDP", ELEM_TYPE_PROTOCOL, PROTOCOL_UDP, NO_SIDE},
    {"udp.srcport", "UDP source port", ELEM_TYPE_UINT, PROTOCOL_UDP, SOURCE_SIDE},
    {"udp.dstport", "UDP destination port", ELEM_TYPE_UINT, PROTOCOL_UDP, DESTINATION_SIDE},
    {"udp.port", "UDP source and destination port", ELEM_TYPE_UINT, PROTOCOL_UDP, BOTH_SIDES},
    {0},
};

const packet_field *packet_field_find(const char *name)
{
    for (const packet_field *field = packet_fields; field->name != NULL; field++) {
        if (strcmp(field->name, name) == 0)
            return field;
    }
    return NULL;
}

static elem_value value_of(const packet_field *field, const scene *at, bool of_source)
{
    const uint8_t *address = of_source ? at->ends.source : at->ends.destination;

    switch (field->type) {
    case ELEM_TYPE_FRAME:
        return (elem_value){.number = at->packet.frame};
    case ELEM_TYPE_TIME:
        return (elem_value){.time = time_of_nanoseconds(at->packet.time)};
    case ELEM_TYPE_DURATION:
        return (elem_value){.integer = at->packet.time};
    case ELEM_TYPE_IPV4:
        return (elem_value){.number = get_u32(address)};
    case ELEM_TYPE_BYTES:
        return (elem_value){.octets = octets_of(address, IPV6_SIZE)};
    default:
        return (elem_value){.number = of_source ? at->ends.source_port : at->ends.destination_port};
    }
}

size_t packet_field_values(const packet_field *field, const scene *at,
                           elem_value values[MOST_PACKET_VALUES])
{
    bool is_transport = field->layer == PROTOCOL_TCP || field->layer == PROTOCOL_UDP;
    uint16_t layer = is_transport ? at->ends.protocol : at->ends.address_size;

    if (at->packet.frame == 0 || (field->layer != 0 && field->layer != layer))
        return 0;
    values[0] = value_of(field, at, field->sides != DESTINATION_SIDE);
    values[1] = value_of(field, at, false);
    return field->sides == BOTH_SIDES ? 2 : 1;
}

void packet_field_append(GString *out, const packet_field *field, elem_value value,
                         value_spelling *spell)
{
    elem_field like = {.name = field->name, .type = field->type};
    char text[INET6_ADDRSTRLEN];

    if (field->type != ELEM_TYPE_BYTES)
        spell(out, &(elem_event){.field = &like, .value = value});
    else if (inet_ntop(AF_INET6, value.octets.data, text, sizeof text) != NULL)
        append_string(out, text);
}
