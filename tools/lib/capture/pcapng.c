#include "lib/capture/pcapng.h"

#include <inttypes.h>

enum {
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_JOURNAL = 9,
    BLOCK_SYSTEM_CALL = 0x204,
    BLOCK_SYSTEM_CALL_2 = 0x216,
    BLOCK_LARGE_SYSTEM_CALL = 0x221,
    BLOCK_CUSTOM = 0xbad,
    BLOCK_CUSTOM_UNCOPIED = 0x40000bad,
    MAX_BLOCK = 1 << 27,
    MAX_INTERFACES = 1 << 16,
    OPTION_OFFSET = 14,
    BINARY_RESOLUTION = 0x80
};

typedef struct interface {
    uint32_t link_type;
    uint32_t snap_length;
    uint8_t resolution;
    uint64_t offset; /* seconds */
} interface;

typedef struct section {
    bool big_endian;
    GArray *interfaces;
    packet_handler *handler;
    void *context;
} section;

static uint64_t number_at(const section *s, elem_octets data, size_t offset, size_t width)
{
    uint64_t value = get_number(data.data + offset, width);

    return s->big_endian ? value : GUINT64_SWAP_LE_BE(value) >> (64 - 8 * width);
}

static const char *read_interface(section *s, elem_octets body)
{
    if (body.size < 8 || s->interfaces->len == MAX_INTERFACES)
        return "a malformed interface block";

    interface link = {(uint32_t)number_at(s, body, 0, 2), (uint32_t)number_at(s, body, 4, 4), 6, 0};

    for (size_t at = 8, size; at + 4 <= body.size; at += 4 + (size + 3) / 4 * 4) {
        uint64_t code = number_at(s, body, at, 2);

        size = (size_t)number_at(s, body, at + 2, 2);
        if (code == 0 || at + 4 + size > body.size)
            break;
        if (code == OPTION_RESOLUTION && size == 1)
            link.resolution = body.data[at + 4];
        if (code == OPTION_OFFSET && size == 8)
            link.offset = number_at(s, body, at + 4, 8);
    }
    g_array_append_val(s->interfaces, link);
    return NULL;
}

/* A time beyond the year 2262 wraps around. */
static int64_t nanoseconds_of(const interface *link, uint64_t ticks)
{
    const uint64_t billion = 1000000000;
    unsigned exponent = link->resolution & ~(unsigned)BINARY_RESOLUTION;

    if ((link->resolution & BINARY_RESOLUTION) != 0) {
        for (; exponent > 30; exponent--)
            ticks >>= 1;
        ticks = (ticks >> exponent) * billion +
                ((ticks & ((1U << exponent) - 1)) * billion >> exponent);
    } else {
        for (; exponent > 9; exponent--)
            ticks /= 10;
        for (; exponent < 9; exponent++)
            ticks *= 10;
    }
    return (int64_t)((ticks + link->offset * billion) & INT64_MAX);
}

static const char *read_packet(const section *s, uint32_t type, elem_octets body)
{
    bool simple = type == BLOCK_SIMPLE_PACKET;
    size_t header = simple ? 4 : 20;

    if (body.size < header)
        return "a packet block that is too short";

    uint64_t index = simple ? 0 : number_at(s, body, 0, type == BLOCK_PACKET ? 4 : 2);

    if (index >= s->interfaces->len)
        return "a packet of an interface that is not described";

    const interface *link = &g_array_index(s->interfaces, interface, index);
    uint64_t length = number_at(s, body, header - 4, 4);
    uint64_t kept = simple ? MIN(length, body.size - header) : number_at(s, body, 12, 4);

    if (kept > body.size - header)
        return "a packet that is longer than its block";
    if (simple && link->snap_length != 0)
        kept = MIN(kept, link->snap_length);

    captured packet = {
        .link_type = link->link_type,
        .interface = (uint32_t)index,
        .time = simple ? 0
                       : nanoseconds_of(link,
                                        number_at(s, body, 4, 4) << 32 | number_at(s, body, 8, 4)),
        .frame = {octets_of(body.data + header, (size_t)kept),
                  (size_t)(length - MIN(length, kept))},
    };

    s->handler(&packet, s->context);
    return NULL;
}

/* Reads the block that `start` begins, and sets its size. Returns what is wrong, or NULL. */
static const char *read_block(section *s, input *in, elem_octets start, size_t *size)
{
    if (start.size < BLOCK_FRAME)
        return "a block that is cut off";
    if (get_u32(start.data) == PCAPNG_SECTION) {
        s->big_endian = get_u32(start.data + 8) == BYTE_ORDER_MAGIC;
        g_array_set_size(s->interfaces, 0);
        if (number_at(s, start, 8, 4) != BYTE_ORDER_MAGIC)
            return "a section without the byte-order magic";
    }

    uint32_t type = (uint32_t)number_at(s, start, 0, 4);

    *size = (size_t)number_at(s, start, 4, 4);
    if (*size < BLOCK_FRAME || *size % 4 != 0 || *size > MAX_BLOCK)
        return "a block of an impossible length";

    elem_octets block = input_peek(in, *size);

    if (block.size < *size)
        return "a block that is cut off";
    if (number_at(s, block, *size - 4, 4) != *size)
        return "a block whose two lengths differ";

    elem_octets body = octets_of(block.data + 8, *size - BLOCK_FRAME);

    if (type == BLOCK_INTERFACE)
        return read_interface(s, body);
    if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET)
        return read_packet(s, type, body);
    /* Wireshark gives each of these a frame number. */
    if (type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_UNCOPIED || type == BLOCK_JOURNAL ||
        type == BLOCK_SYSTEM_CALL || type == BLOCK_SYSTEM_CALL_2 || type == BLOCK_LARGE_SYSTEM_CALL)
        s->handler(&(captured){.link_type = LINK_NO_PACKET, .frame.data = NO_OCTETS}, s->context);
    return NULL;
}

char *pcapng_read(input *in, packet_handler *handler, void *context)
{
    section s = {false, g_array_new(FALSE, FALSE, sizeof(interface)), handler, context};
    const char *fault = NULL;
    uint64_t offset = 0;
    elem_octets start;
    size_t size = 0;

    while ((start = input_peek(in, BLOCK_FRAME)).size > 0 &&
           (fault = read_block(&s, in, start, &size)) == NULL) {
        input_consume(in, size);
        offset += size;
    }
    g_array_unref(s.interfaces);
    return fault != NULL ? g_strdup_printf("%s, at offset %" PRIu64, fault, offset) : NULL;
}
