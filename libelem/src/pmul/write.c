#include "pmul/write.h"

void pdu_seal(GString *out, size_t start, checksum_kind checksum)
{
    elem_octets pdu = octets_from(octets_of_buffer(out), start);

    put_number((uint8_t *)out->str + start + CHECKSUM_OFFSET,
               checksum == CHECKSUM_ZERO ? 0 : checksum_compute(pdu, checksum), 2);
}

void pdu_enclose(GString *out, size_t start, const pmul_sending *sending, uint8_t map_and_type,
                 uint16_t number)
{
    uint8_t header[AT_SOURCE] = {[AT_PRIORITY] = sending->priority, [AT_TYPE] = map_and_type};

    put_number(header + AT_LENGTH, sizeof header + out->len - start, 2);
    put_number(header + AT_NUMBER, number, 2);
    g_string_insert_len(out, (gssize)start, (const char *)header, sizeof header);
    pdu_seal(out, start, sending->checksum);
}

static void append_name(GString *out, const pmul_sending *sending)
{
    append_number(out, sending->source, ID_SIZE);
    append_number(out, sending->message, ID_SIZE);
}

void pdu_write_data(GString *out, const pmul_sending *sending, uint16_t number, elem_octets data)
{
    size_t start = out->len;

    append_name(out, sending);
    append_octets(out, data);
    pdu_enclose(out, start, sending, PDU_DATA, number);
}

void pdu_write_address(GString *out, const pmul_sending *sending, uint16_t total,
                       const uint32_t *destinations, size_t count, uint32_t sequence)
{
    size_t start = out->len;

    append_name(out, sending);
    append_number(out, sending->expiry, 4);
    append_number(out, count, 2);
    append_number(out, 0, 2);
    for (size_t i = 0; i < count; i++) {
        append_number(out, destinations[i], ID_SIZE);
        append_number(out, sequence, 4);
    }
    pdu_enclose(out, start, sending, PDU_ADDRESS, total);
}

void pdu_write_ack(GString *out, const pmul_sending *sending, uint32_t node, const GArray *missing,
                   size_t max_size)
{
    size_t start = out->len;

    append_number(out, node, ID_SIZE);
    append_number(out, 1, 2);

    size_t entry = out->len;

    append_number(out, 0, 2);
    append_name(out, sending);
    for (guint i = 0; missing != NULL && i < missing->len; i++) {
        pdu_range range = g_array_index(missing, pdu_range, i);

        if (i > 0 && AT_SOURCE + out->len - start + 6 > max_size)
            break;
        append_number(out, range.first, 2);
        if (range.last > range.first + 1)
            append_number(out, 0, 2);
        if (range.last > range.first)
            append_number(out, range.last, 2);
    }
    put_number((uint8_t *)out->str + entry, out->len - entry, 2);
    pdu_enclose(out, start, sending, PDU_ACK, 0);
}
