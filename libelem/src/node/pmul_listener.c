#include "node/pmul_listener.h"

#include "mule/cdt.h"

enum {
    OPENING = 32 /* octets, by which CompressedData is known */
};

bool listener_is_named(const pmul_listener *self, const pmul_pdu *pdu)
{
    span at;

    for (size_t i = 0; pdu_destination(pdu, i, &at); i++) {
        if (get_u32(pdu->data.data + at.offset) == self->node)
            return true;
    }
    return false;
}

/* The data of the PDUs from 1 to `last`, or of as many as give `enough` octets. */
static GString *join(const pmul_listener *self, uint32_t last, size_t enough)
{
    GString *data = g_string_new(NULL);

    for (uint32_t number = 1; number <= last && data->len < enough; number++)
        append_octets(data, fragment_octets(assembly_find(&self->parts, number)));
    return data;
}

static bool opens_as_compressed_data(const pmul_listener *self)
{
    GString *opening = join(self, MIN(self->run, OPENING), OPENING);
    bool opens = cdt_detect(octets_of_buffer(opening));

    buffer_free(opening);
    return opens;
}

/*
 * The total may be too low, since in a repair libjpmul counts only what it resends. CompressedData
 * shows where it ends. Other octets go on to the highest PDU, unless that may be parity.
 */
static uint32_t last_needed(pmul_listener *self)
{
    uint32_t highest = self->has_fec ? self->total : MAX(self->total, self->parts.highest_good);

    if (self->trusts_total)
        return self->total;
    if (!opens_as_compressed_data(self))
        return highest;
    if (assembly_is_whole(&self->parts))
        return MAX(self->total, self->parts.sure.count);
    return self->parts.sure.scan.failed ? highest : MAX(highest, MIN(self->run + 1U, UINT16_MAX));
}

static GArray *missing_parts(pmul_listener *self)
{
    GArray *missing = NULL;

    for (uint32_t number = self->run + 1U, last = last_needed(self); number <= last; number++) {
        if (assembly_find(&self->parts, number) == NULL)
            ranges_add(&missing, (pdu_range){(uint16_t)number, (uint16_t)number});
    }
    return missing;
}

static void keep_data(pmul_listener *self, const pmul_pdu *pdu)
{
    elem_octets data = octets_from(pdu->data, AT_BODY);

    if (self->is_complete || assembly_find(&self->parts, pdu->number) != NULL)
        return;
    assembly_put(&self->parts, pdu->number, data, 0, TRUST_GOOD);
    self->size += data.size;
    while (assembly_find(&self->parts, self->run + 1U) != NULL)
        self->run++;
}

GString *listener_take(pmul_listener *self, const pmul_pdu *pdu)
{
    if (pdu_is_address(pdu) && listener_is_named(self, pdu)) {
        self->name =
            (pmul_sending){pdu->source, pdu->message, pdu->expiry, pdu->priority, pdu->checksum};
        self->total = MAX(self->total, MAX(pdu->number, 1));
        self->has_fec |= pdu_has_fec(pdu);
        self->owes_answer = true;
    } else if (pdu->type == PDU_DATA) {
        keep_data(self, pdu);
    }
    /* It answers with the sender's checksum, and a PDU that fits both counts as Fletcher's. */
    self->has_internet_checksum |= pdu->checksum == CHECKSUM_INTERNET;
    if (self->has_internet_checksum)
        self->name.checksum = CHECKSUM_INTERNET;
    if (self->is_complete || self->total == 0 || self->run < self->total)
        return NULL;

    uint32_t last = last_needed(self);

    if (self->run < last)
        return NULL;

    GString *message = join(self, last, SIZE_MAX);

    listener_clear(self);
    self->is_complete = true;
    self->owes_answer = true;
    return message;
}

GString *listener_hear(pmul_listener *self, elem_octets datagram)
{
    pmul_pdu pdu;

    pdu_read(&pdu, datagram, 0);
    return pdu_is_sound(&pdu) ? listener_take(self, &pdu) : NULL;
}

bool listener_is_contradicted(const pmul_listener *self, const pmul_pdu *pdu)
{
    if (pdu_is_address(pdu))
        return self->total > 0 && pdu->expiry != self->name.expiry;

    const fragment *had = pdu->type == PDU_DATA ? assembly_find(&self->parts, pdu->number) : NULL;

    return had != NULL && !octets_equal(fragment_octets(had), octets_from(pdu->data, AT_BODY));
}

bool listener_answer(pmul_listener *self, GString *out, size_t max_size)
{
    if (!self->owes_answer)
        return false;

    GArray *missing = self->is_complete ? NULL : missing_parts(self);

    pdu_write_ack(out, &self->name, self->node, missing, max_size);
    g_clear_pointer(&missing, g_array_unref);
    self->owes_answer = false;
    return true;
}

void listener_clear(pmul_listener *self)
{
    assembly_clear(&self->parts);
    self->size = 0;
    self->run = 0;
}
