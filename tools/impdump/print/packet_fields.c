#include "impdump/print/packet_fields.h"

#include "impdump/print/values.h"

const packet_field packet_fields[] = {
    {"frame.number", "Frame number", PART_NUMBER, 0, false},
    {"frame.time_epoch", "Seconds since 1970", PART_TIME, 0, false},
    {"ip.src", "IPv4 source", PART_ADDRESS, 4, true},
    {"ip.dst", "IPv4 destination", PART_ADDRESS, 4, false},
    {"ipv6.src", "IPv6 source", PART_ADDRESS, 16, true},
    {"ipv6.dst", "IPv6 destination", PART_ADDRESS, 16, false},
    {"tcp.srcport", "TCP source port", PART_PORT, PROTOCOL_TCP, true},
    {"tcp.dstport", "TCP destination port", PART_PORT, PROTOCOL_TCP, false},
    {"udp.srcport", "UDP source port", PART_PORT, PROTOCOL_UDP, true},
    {"udp.dstport", "UDP destination port", PART_PORT, PROTOCOL_UDP, false},
    {0},
};

void packet_field_append(GString *out, const packet_field *field, const scene *at)
{
    static const elem_field seconds = {.type = ELEM_TYPE_DURATION};
    const endpoints *ends = &at->ends;

    if (at->packet.frame == 0)
        return;
    if (field->part == PART_NUMBER)
        text_append_uint(out, at->packet.frame);
    else if (field->part == PART_TIME)
        value_append_field(out, &(elem_event){.field = &seconds, .value.integer = at->packet.time});
    else if (field->part == PART_ADDRESS && ends->address_size == field->layer)
        append_address(out, ends, field->source);
    else if (field->part == PART_PORT && ends->protocol == field->layer)
        text_append_uint(out, field->source ? ends->source_port : ends->destination_port);
}
