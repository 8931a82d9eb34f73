#include "impfuzz/server/renumber.h"

#include "pmul/write.h"

enum {
    SERIAL_SHIFT = 8,
    LEAST_EDGE = INT8_MAX
};

static bool is_edge(uint32_t value)
{
    return value == 0 || value > INT32_MAX ||
           (value >= LEAST_EDGE && ((value & (value - 1)) == 0 || (value & (value + 1)) == 0));
}

static void renumber(GString *data, size_t offset, uint32_t serial)
{
    uint8_t *place = (uint8_t *)data->str + offset;

    if (!is_edge(get_u32(place)))
        put_number(place, (get_u32(place) + (serial << SERIAL_SHIFT)) & INT32_MAX, 4);
}

void renumber_bags(GString *bags, uint32_t serial)
{
    /* The NAME, and the code of an INTEGER. */
    static const char pair[] = "\007\013TRANSACTION\004";

    for (size_t offset = 0; offset + strlen(pair) + 4 <= bags->len; offset++) {
        if (octets_begin(octets_from(octets_of_buffer(bags), offset), pair))
            renumber(bags, offset + strlen(pair), serial);
    }
}

void renumber_pdu(GString *pdu, uint32_t serial)
{
    pmul_pdu read;

    pdu_read(&read, octets_of_buffer(pdu), 0);
    if (!read.named || read.type == PDU_ACK || pdu->len < AT_BODY)
        return;
    renumber(pdu, AT_MESSAGE, serial);
    if (read.listed && !is_edge(read.expiry) && read.expiry < g_get_real_time() / G_USEC_PER_SEC)
        put_number((uint8_t *)pdu->str + AT_BODY, INT32_MAX, 4);
    if (checksum_is_good(read.checksum))
        put_number((uint8_t *)pdu->str + CHECKSUM_OFFSET,
                   checksum_compute(read.data, read.checksum), 2);
}
