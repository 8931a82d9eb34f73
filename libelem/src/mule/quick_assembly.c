#include "mule/quick_assembly.h"

#include "pmul/pdu.h"

enum {
    LARGEST_MESSAGE = 1 << 18
};

elem_octets quick_assembly_feed(quick_assembly *assembly, elem_octets datagram)
{
    pmul_pdu pdu;

    pdu_read_unchecked(&pdu, datagram, 0);
    if (!pdu.named || pdu.fault != NULL || pdu.type != PDU_DATA)
        return NO_OCTETS;

    uint64_t name = (uint64_t)pdu.source << 32 | pdu.message;
    quick_message *slot = &assembly->messages[name % G_N_ELEMENTS(assembly->messages)];
    elem_octets data = octets_from(pdu.data, AT_BODY);

    if (pdu.number == 1) {
        GString *buffer = slot->message != NULL ? slot->message : g_string_new(NULL);

        *slot = (quick_message){.message = g_string_truncate(buffer, 0), .name = name};
    }
    if (slot->name != name || slot->last + 1 != pdu.number ||
        slot->message->len + data.size > LARGEST_MESSAGE)
        return NO_OCTETS;
    append_octets(slot->message, data);
    ber_scan_feed(&slot->scan, data);
    slot->last = ber_scan_done(&slot->scan) ? 0 : pdu.number;
    return slot->last == 0 ? octets_of_buffer(slot->message) : NO_OCTETS;
}

void quick_assembly_clear(quick_assembly *assembly)
{
    for (size_t i = 0; i < G_N_ELEMENTS(assembly->messages); i++)
        buffer_free(assembly->messages[i].message);
}
