#include "mule/scout.h"

#include "pmul/pdu.h"

enum {
    LARGEST_MESSAGE = 1 << 18
};

elem_octets scout_feed(mule_scout *scout, elem_octets datagram)
{
    pmul_pdu pdu;

    pdu_read_unchecked(&pdu, datagram, 0);
    if (!pdu.named || pdu.fault != NULL || pdu.type != PDU_DATA)
        return NO_OCTETS;

    uint64_t name = (uint64_t)pdu.source << 32 | pdu.message;
    scout_trail *trail = &scout->trails[name % G_N_ELEMENTS(scout->trails)];
    elem_octets data = octets_from(pdu.data, AT_BODY);

    if (pdu.number == 1) {
        GString *buffer = trail->message != NULL ? trail->message : g_string_new(NULL);

        *trail = (scout_trail){.message = g_string_truncate(buffer, 0), .name = name};
    }
    if (trail->name != name || trail->last + 1 != pdu.number ||
        trail->message->len + data.size > LARGEST_MESSAGE)
        return NO_OCTETS;
    append_octets(trail->message, data);
    ber_scan_feed(&trail->scan, data);
    trail->last = ber_scan_done(&trail->scan) ? 0 : pdu.number;
    return trail->last == 0 ? octets_of_buffer(trail->message) : NO_OCTETS;
}

void scout_clear(mule_scout *scout)
{
    for (size_t i = 0; i < G_N_ELEMENTS(scout->trails); i++)
        buffer_free(scout->trails[i].message);
}
