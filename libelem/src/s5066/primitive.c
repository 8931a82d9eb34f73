#include "s5066/primitive.h"

#include "pmul/pdu.h"

#include <elem/track.h>

enum {
    PREAMBLE = 0x90eb,
    HEADER = 5,
    HEADER_OF_EDITION_1 = 4,
    /* Types */
    BIND_REQUEST = 1,
    BIND_ACCEPTED = 3,
    MANAGEMENT_REQUEST = 18,
    REQUEST = 20,
    INDICATION = 21,
    EXPEDITED_REQUEST = 24,
    EXPEDITED_INDICATION = 25,
    LAST_TYPE = 27,
    /* The type and the fixed members, which end with the size of the U_PDU */
    REQUEST_START = 12,
    INDICATION_START = 13,
    LARGEST_CONTROL = 255,
    /* Service access points */
    SAP_MMHS = 2,
    SAP_HMTP = 3,
    SAP_RCOP = 6,
    SAP_UDOP = 7,
    SAP_IP = 9,
    SAP_CFTP = 12,
    APPLICATION_HEADER = 6,
    APPLICATION_ACP142 = 0x2000,
    APPLICATION_CFTP = 0x1002
};

/* 0 for a type that carries nothing new. */
static size_t start_of(uint8_t type)
{
    if (type == REQUEST || type == EXPEDITED_REQUEST)
        return REQUEST_START;
    return type == INDICATION || type == EXPEDITED_INDICATION ? INDICATION_START : 0;
}

/* With `strictly`, the size of the U_PDU must fit too. */
static sis_framing try_header(elem_octets data, size_t header, bool strictly, sis_frame *frame)
{
    if (data.size <= header)
        return SIS_NEEDS_MORE;

    size_t size = get_u16(data.data + header - 2);
    uint8_t type = data.data[header];
    size_t start = start_of(type);

    *frame = (sis_frame){header, header + size};
    if ((header == HEADER && data.data[2] != 0) || type == 0 || type > LAST_TYPE ||
        size < MAX(start, 1) || (type < MANAGEMENT_REQUEST && size > LARGEST_CONTROL))
        return SIS_NO_PRIMITIVE;
    if (start == 0 || !strictly)
        return SIS_FRAMED;
    if (data.size < header + start)
        return SIS_NEEDS_MORE;

    size_t needed = start + get_u16(data.data + header + start - 2);

    return needed == size || (needed < size && start == INDICATION_START) ? SIS_FRAMED
                                                                          : SIS_NO_PRIMITIVE;
}

/* Edition 1 has no octet for the version, so only what follows tells the editions apart. */
sis_framing sis_frame_of(elem_octets data, sis_frame *frame)
{
    if (data.size < 2)
        return data.size == 0 || data.data[0] == PREAMBLE >> 8 ? SIS_NEEDS_MORE : SIS_NO_PRIMITIVE;
    if (get_u16(data.data) != PREAMBLE)
        return SIS_NO_PRIMITIVE;

    sis_frame old;
    sis_framing as_new = try_header(data, HEADER, true, frame);
    sis_framing as_old = try_header(data, HEADER_OF_EDITION_1, true, &old);

    /* Two sizes that agree are the strongest sign. */
    if (as_old == SIS_FRAMED &&
        (as_new == SIS_NO_PRIMITIVE ||
         (start_of(data.data[old.header]) != 0 && start_of(data.data[HEADER]) == 0))) {
        *frame = old;
        return SIS_FRAMED;
    }
    if (as_new == SIS_FRAMED && frame->size <= data.size)
        return SIS_FRAMED;
    if (as_new == SIS_NEEDS_MORE || as_old == SIS_NEEDS_MORE)
        return SIS_NEEDS_MORE;
    return try_header(data, HEADER, false, frame);
}

size_t sis_next_start(elem_octets data)
{
    sis_frame frame;
    size_t at = 1;

    while (at < data.size && sis_frame_of(octets_from(data, at), &frame) == SIS_NO_PRIMITIVE)
        at++;
    return MIN(at, data.size);
}

/* The two lists of damaged blocks, each a count and so many pairs. They must fill `lists`. */
static bool are_block_lists(elem_octets lists)
{
    size_t at = 0;

    for (int i = 0; i < 2; i++) {
        if (at + 2 > lists.size)
            return false;
        at += 2 + (size_t)4 * get_u16(lists.data + at);
    }
    return at == lists.size;
}

static sis_unit other(unsigned sap, unsigned application)
{
    sis_unit unit = {.load = SIS_OTHER};

    if (sap == SAP_CFTP || application == APPLICATION_CFTP)
        g_strlcpy(unit.name, "CFTP", sizeof unit.name);
    else if (sap == SAP_HMTP)
        g_strlcpy(unit.name, "HMTP", sizeof unit.name);
    else if (application != 0)
        g_snprintf(unit.name, sizeof unit.name, "SAP %u, application 0x%04x", sap, application);
    else
        g_snprintf(unit.name, sizeof unit.name, "SAP %u", sap);
    return unit;
}

/* A good checksum is believed first, with the application's header or without. */
static sis_unit read_user_data(elem_octets primitive, span at, unsigned sap)
{
    elem_octets data = octets_at(primitive, at);
    bool is_usual = sap == SAP_MMHS || sap == SAP_RCOP || sap == SAP_UDOP;
    unsigned application = is_usual && data.size >= APPLICATION_HEADER
                               ? get_u16(data.data + APPLICATION_HEADER - 2)
                               : 0;

    if (sap == SAP_IP)
        return (sis_unit){.load = SIS_IP, .at = at};
    if (elem_is_pmul(data))
        return (sis_unit){.load = SIS_PMUL, .at = at};
    if (data.size > APPLICATION_HEADER &&
        (application == APPLICATION_ACP142 || elem_is_pmul(octets_from(data, APPLICATION_HEADER))))
        return (sis_unit){.load = SIS_PMUL,
                          .at = span_between(at.offset + APPLICATION_HEADER, span_end(at))};
    if (is_usual && pdu_resembles(data, 0))
        return (sis_unit){.load = SIS_PMUL, .at = at};
    return other(sap, application);
}

sis_unit sis_read(elem_octets primitive, sis_frame frame)
{
    elem_octets body = octets_from(primitive, frame.header);
    size_t start = start_of(body.data[0]);

    if (start == 0)
        return (sis_unit){.load = SIS_CONTROL};

    size_t size = get_u16(body.data + start - 2);

    if (start + size > body.size ||
        (start + size < body.size &&
         !(start == INDICATION_START &&
           are_block_lists(octets_at(body, span_between(start, body.size - size))))))
        return (sis_unit){.load = SIS_MALFORMED};
    return read_user_data(primitive, (span){primitive.size - size, size}, body.data[1] & 0xfU);
}

static void append_header(GString *out, uint8_t type, size_t size)
{
    append_number(out, PREAMBLE, 2);
    append_number(out, size, 3);
    append_number(out, type, 1);
}

void sis_append_bind(GString *out, bool is_answer)
{
    enum {
        NON_ARQ_SERVICE = 0x200000
    };

    append_header(out, is_answer ? BIND_ACCEPTED : BIND_REQUEST, is_answer ? 4 : 5);
    append_number(out, SAP_MMHS << 4, 1);
    append_number(out, is_answer ? SIS_LARGEST_PDU + APPLICATION_HEADER : NON_ARQ_SERVICE,
                  is_answer ? 2 : 3);
}

/* Seven half-octets, and the bit for a group. */
static void append_address(GString *out, uint32_t address)
{
    append_number(out, (address >> 28 == 0xe ? 0xf0000000 : 0xe0000000) | (address & 0x0fffffff),
                  4);
}

void sis_append_pdu(GString *out, bool is_indication, uint32_t source, uint32_t destination,
                    uint8_t number, elem_octets pdu)
{
    enum {
        NON_ARQ = 0x20
    };
    size_t size = APPLICATION_HEADER + pdu.size;

    append_header(out, is_indication ? INDICATION : REQUEST,
                  (is_indication ? INDICATION_START : REQUEST_START) + size);
    append_number(out, SAP_MMHS, 1);
    append_address(out, destination);
    append_number(out, is_indication ? NON_ARQ | SAP_MMHS : NON_ARQ, 1);
    if (is_indication)
        append_address(out, source);
    else
        append_number(out, 0, 3);
    append_number(out, size, 2);
    append_number(out, number, 2);
    append_number(out, APPLICATION_ACP142, 4);
    append_octets(out, pdu);
}
