#include "pmul/pdu.h"

#include "pmul/fields.h"

#include <elem/track.h>

const char *pdu_type_name(unsigned type)
{
    return elem_field_value_name(&pmul_type, type);
}

/* Whether the PDU has `size` octets at `offset`. If not, the first such part is its fault. */
static bool need(pmul_pdu *pdu, size_t offset, size_t size, const char *part)
{
    if (offset + size <= pdu->data.size)
        return true;
    if (pdu->fault == NULL && (!pdu->cut || offset + size > pdu->length)) {
        pdu->fault = part;
        pdu->fault_offset = MIN(offset, pdu->data.size);
    }
    return false;
}

static void read_list(pmul_pdu *pdu)
{
    const uint8_t *p = pdu->data.data;
    size_t at = AT_BODY + 4;

    if (!need(pdu, AT_BODY, 4, "the expiry"))
        return;
    if (pdu_has_fec(pdu)) {
        if (!need(pdu, at, 2, "the FEC header") || !need(pdu, at + 2, p[at], "the FEC parameters"))
            return;
        pdu->fec = (span){at, 2U + p[at]};
        at = span_end(pdu->fec);
    }
    if (!need(pdu, at, 4, pdu->type == PDU_ANNOUNCE ? "the group" : "the count of destinations"))
        return;
    pdu->listed = true;
    pdu->expiry = get_u32(p + AT_BODY);
    pdu->destinations = pdu->type == PDU_ANNOUNCE ? pdu->number : get_u16(p + at);
    pdu->entry_size = pdu->type == PDU_ANNOUNCE ? ID_SIZE : 2U * ID_SIZE + get_u16(p + at + 2);
    pdu->entries = at + 4;
    need(pdu, pdu->entries, pdu->destinations * pdu->entry_size, "the destinations that it counts");
}

static void read_acks(pmul_pdu *pdu)
{
    const uint8_t *p = pdu->data.data;

    if (!need(pdu, AT_ACK_COUNT, 2, "the count of entries"))
        return;
    pdu->end = AT_ACK_ENTRIES;
    for (unsigned n = get_u16(p + AT_ACK_COUNT); n > 0; n--) {
        if (!need(pdu, pdu->end, ACK_ENTRY_HEADER, "the entries that it counts"))
            return;

        size_t size = get_u16(p + pdu->end);

        if (size < ACK_ENTRY_HEADER || size % 2 != 0) {
            pdu->fault = "an entry with an even length of 10 or more";
            pdu->fault_offset = pdu->end;
            return;
        }
        if (!need(pdu, pdu->end, size, "the length that this entry claims"))
            return;
        pdu->end += size;
    }
}

static void read_body(pmul_pdu *pdu)
{
    const uint8_t *p = pdu->data.data;

    pdu->named = need(pdu, AT_SOURCE, ID_SIZE, "the Source ID") &&
                 (pdu->type == PDU_ACK || need(pdu, AT_MESSAGE, ID_SIZE, "the Message ID"));
    if (!pdu->named)
        return;
    pdu->source = get_u32(p + AT_SOURCE);
    if (pdu->type == PDU_ACK) {
        read_acks(pdu);
        return;
    }
    pdu->message = get_u32(p + AT_MESSAGE);
    if (pdu_is_address(pdu) || pdu->type == PDU_ANNOUNCE) {
        read_list(pdu);
    } else if (pdu->type == PDU_DATA && pdu->number == 0 && pdu->fault == NULL) {
        pdu->fault = "a sequence number from 1";
        pdu->fault_offset = AT_NUMBER;
    } else if (pdu->type != PDU_DATA && pdu->type != PDU_DISCARD) {
        need(pdu, AT_BODY, 4, "the group");
    }
}

void pdu_read_unchecked(pmul_pdu *pdu, elem_octets datagram, size_t missing)
{
    const uint8_t *p = datagram.data;

    *pdu = (pmul_pdu){
        .data = datagram,
        .length = (uint16_t)MIN(datagram.size + missing, UINT16_MAX),
        .cut = missing > 0,
    };
    if (!need(pdu, 0, AT_SOURCE, "the 8 octets of a header"))
        return;
    pdu->headed = true;
    pdu->length = get_u16(p + AT_LENGTH);
    pdu->priority = p[AT_PRIORITY];
    pdu->type = p[AT_TYPE] & PDU_TYPE_MASK;
    pdu->map = p[AT_TYPE] ^ pdu->type;
    pdu->number = get_u16(p + AT_NUMBER);
    pdu->cut = pdu->length > datagram.size && pdu->length <= datagram.size + missing;
    if (pdu->length < AT_SOURCE || pdu->length > datagram.size + missing) {
        pdu->fault = "a length that fits the header and the datagram";
    } else if (!pdu->cut) {
        pdu->data.size = pdu->length;
        pdu->whole = true;
    }
    if (pdu_type_name(pdu->type) != NULL)
        read_body(pdu);
}

void pdu_read(pmul_pdu *pdu, elem_octets datagram, size_t missing)
{
    pdu_read_unchecked(pdu, datagram, missing);
    if (pdu->whole)
        pdu->checksum = checksum_verify(pdu->data);
}

bool pdu_destination(const pmul_pdu *pdu, size_t index, span *at)
{
    *at = (span){pdu->entries + index * pdu->entry_size, pdu->entry_size};
    return index < pdu->destinations && span_end(*at) <= pdu->data.size;
}

bool pdu_next_ack(const pmul_pdu *pdu, ack_entry *entry)
{
    size_t offset = MAX(span_end(entry->at), AT_ACK_ENTRIES);

    if (offset >= pdu->end)
        return false;

    const uint8_t *p = pdu->data.data + offset;

    *entry = (ack_entry){{offset, get_u16(p)}, get_u32(p + 2), get_u32(p + 2 + ID_SIZE)};
    return true;
}

bool pdu_next_request(const pmul_pdu *pdu, const ack_entry *entry, ack_request *request)
{
    size_t offset = MAX(span_end(request->at), entry->at.offset + ACK_ENTRY_HEADER);
    size_t room = span_end(entry->at) - offset;
    const uint8_t *p = pdu->data.data + offset;

    /* A number that is not above the one before it ends the list. */
    if (room < 2 || get_u16(p) <= request->range.last)
        return false;

    uint16_t first = get_u16(p);
    bool is_range = room >= 6 && get_u16(p + 2) == 0 && get_u16(p + 4) > first;

    *request =
        (ack_request){{offset, is_range ? 6 : 2}, {first, is_range ? get_u16(p + 4) : first}};
    return true;
}

size_t pdu_extent(elem_octets datagram, size_t missing)
{
    size_t length = datagram.size >= AT_ACK_ENTRIES ? get_u16(datagram.data) : 0;
    pmul_pdu next;

    if (length < AT_ACK_ENTRIES || length + AT_ACK_ENTRIES > datagram.size)
        return datagram.size;
    pdu_read(&next, octets_from(datagram, length), missing);
    return next.named && next.fault == NULL &&
                   (checksum_is_good(next.checksum) ||
                    next.source == get_u32(datagram.data + AT_SOURCE))
               ? length
               : datagram.size;
}

/* Only zeros or another PDU may follow the first. */
static bool read_first(pmul_pdu *pdu, elem_octets datagram, size_t missing)
{
    if (datagram.size < AT_ACK_ENTRIES || get_u16(datagram.data) > datagram.size + missing)
        return false;
    for (size_t i = get_u16(datagram.data), end = pdu_extent(datagram, missing); i < end; i++) {
        if (datagram.data[i] != 0)
            return false;
    }
    pdu_read(pdu, datagram, missing);
    return pdu->named && pdu->fault == NULL;
}

bool pdu_resembles(elem_octets datagram, size_t missing)
{
    pmul_pdu pdu;

    /* Of a PDU that is cut little can be checked, so its length must be just right. */
    return read_first(&pdu, datagram, missing) &&
           (!pdu.cut || pdu.length == datagram.size + missing);
}

bool elem_is_pmul(elem_octets datagram)
{
    pmul_pdu pdu;

    return read_first(&pdu, datagram, 0) && checksum_is_good(pdu.checksum);
}
