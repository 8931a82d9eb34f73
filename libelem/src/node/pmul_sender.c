#include "node/pmul_sender.h"

typedef struct destination {
    uint32_t id;
    GArray *lacks; /* a set from ranges.h; empty once it has acknowledged */
    bool heard;    /* since the latest round */
    bool answered; /* ever */
} destination;

struct pmul_sender {
    pmul_sending sending;
    GString *message;
    size_t part_size;
    uint16_t total;
    size_t count;
    destination destinations[];
};

pmul_sender *sender_new(const pmul_sending *sending, elem_octets message, size_t pdu_size,
                        const uint32_t *destinations, size_t count)
{
    size_t part_size = pdu_size - AT_BODY;
    size_t total = MAX(1, (message.size + part_size - 1) / part_size);

    if (total > UINT16_MAX)
        return NULL;

    pmul_sender *self = g_malloc0(sizeof *self + count * sizeof(destination));

    *self = (pmul_sender){*sending, buffer_of(message), part_size, (uint16_t)total, count};
    for (size_t i = 0; i < count; i++) {
        self->destinations[i].id = destinations[i];
        ranges_add(&self->destinations[i].lacks, (pdu_range){1, self->total});
    }
    return self;
}

void sender_free(pmul_sender *self)
{
    for (size_t i = 0; i < self->count; i++)
        g_clear_pointer(&self->destinations[i].lacks, g_array_unref);
    buffer_free(self->message);
    g_free(self);
}

GPtrArray *sender_round(pmul_sender *self)
{
    GPtrArray *pdus = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    GArray *pending = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    GString *pdu = g_string_new(NULL);
    GArray *wanted = NULL;

    for (destination *to = self->destinations; to < self->destinations + self->count; to++) {
        to->heard = false;
        if (to->lacks != NULL)
            g_array_append_val(pending, to->id);
        for (guint i = 0; to->lacks != NULL && i < to->lacks->len; i++)
            ranges_add(&wanted, g_array_index(to->lacks, pdu_range, i));
    }
    pdu_write_address(pdu, &self->sending, self->total,
                      (const uint32_t *)(const void *)pending->data, pending->len,
                      self->sending.message);
    g_ptr_array_add(pdus, g_string_free_to_bytes(pdu));
    for (guint i = 0; wanted != NULL && i < wanted->len; i++) {
        pdu_range range = g_array_index(wanted, pdu_range, i);

        for (size_t number = range.first; number <= range.last; number++) {
            pdu = g_string_new(NULL);
            pdu_write_data(pdu, &self->sending, (uint16_t)number,
                           octets_at(octets_of_buffer(self->message),
                                     (span){(number - 1) * self->part_size, self->part_size}));
            g_ptr_array_add(pdus, g_string_free_to_bytes(pdu));
        }
    }
    g_clear_pointer(&wanted, g_array_unref);
    g_array_unref(pending);
    return pdus;
}

static void take_entry(const pmul_sender *self, destination *from, const pmul_pdu *pdu,
                       const ack_entry *entry)
{
    GArray *lacks = NULL;
    bool asks = false;

    from->answered = true;
    for (ack_request request = {0}; pdu_next_request(pdu, entry, &request); asks = true) {
        pdu_range range = {MAX(request.range.first, 1), MIN(request.range.last, self->total)};

        if (range.first <= range.last)
            ranges_add(&lacks, range);
    }
    /* To ask only for PDUs that there are not is no acknowledgement. */
    if (asks && lacks == NULL)
        return;
    g_array_unref(from->lacks);
    from->lacks = lacks;
    from->heard = true;
}

void sender_hear(pmul_sender *self, elem_octets datagram)
{
    pmul_pdu pdu;

    pdu_read(&pdu, datagram, 0);
    if (!pdu_is_sound(&pdu) || pdu.type != PDU_ACK)
        return;
    for (ack_entry entry = {0}; pdu_next_ack(&pdu, &entry);) {
        /* libjpmul gives its own ID as the source. */
        if (entry.message != self->sending.message ||
            (entry.source != self->sending.source && entry.source != pdu.source))
            continue;
        for (destination *from = self->destinations; from < self->destinations + self->count;
             from++) {
            if (from->id == pdu.source && from->lacks != NULL)
                take_entry(self, from, &pdu, &entry);
        }
    }
}

bool sender_has_acknowledgement(const pmul_sender *self, size_t index)
{
    return self->destinations[index].lacks == NULL;
}

bool sender_was_answered(const pmul_sender *self)
{
    for (size_t i = 0; i < self->count; i++) {
        if (self->destinations[i].answered)
            return true;
    }
    return false;
}

static bool none_is_pending(const pmul_sender *self, bool heard_will_do)
{
    for (size_t i = 0; i < self->count; i++) {
        if (self->destinations[i].lacks != NULL && !(heard_will_do && self->destinations[i].heard))
            return false;
    }
    return true;
}

bool sender_is_done(const pmul_sender *self)
{
    return none_is_pending(self, false);
}

bool sender_has_heard_all(const pmul_sender *self)
{
    return none_is_pending(self, true);
}
