#include "node/pmul_listener.h"

static bool names(const pmul_pdu *pdu, uint32_t node)
{
    span at;

    for (size_t i = 0; pdu_destination(pdu, i, &at); i++) {
        if (get_u32(pdu->data.data + at.offset) == node)
            return true;
    }
    return false;
}

static GArray *missing_parts(const pmul_listener *self)
{
    GArray *missing = NULL;

    for (uint32_t number = 1; number <= self->total; number++) {
        if (number > self->parts->len || self->parts->pdata[number - 1] == NULL)
            ranges_add(&missing, (pdu_range){(uint16_t)number, (uint16_t)number});
    }
    return missing;
}

static bool is_complete(const pmul_listener *self)
{
    return self->total > 0 && self->received == self->total && self->parts->len == self->total;
}

GString *listener_hear(pmul_listener *self, elem_octets datagram)
{
    pmul_pdu pdu;

    if (self->parts == NULL)
        self->parts = g_ptr_array_new_with_free_func(buffer_free);

    bool was_complete = is_complete(self);

    pdu_read(&pdu, datagram, 0);
    if (pdu_is_sound(&pdu) && pdu_is_address(&pdu) && names(&pdu, self->node)) {
        self->name =
            (pmul_sending){pdu.source, pdu.message, pdu.expiry, pdu.priority, pdu.checksum};
        self->total = pdu.number;
        self->owes_answer = true;
    } else if (pdu_is_sound(&pdu) && pdu.type == PDU_DATA && pdu.number > 0) {
        g_ptr_array_set_size(self->parts, (gint)MAX(self->parts->len, pdu.number));
        if (self->parts->pdata[pdu.number - 1] == NULL) {
            self->parts->pdata[pdu.number - 1] = buffer_of(octets_from(pdu.data, AT_BODY));
            self->received++;
        }
    }
    if (was_complete || !is_complete(self))
        return NULL;

    GString *message = g_string_new(NULL);

    for (guint i = 0; i < self->total; i++)
        append_octets(message, octets_of_buffer(self->parts->pdata[i]));
    self->owes_answer = true;
    return message;
}

bool listener_answer(pmul_listener *self, GString *out, size_t max_size)
{
    if (!self->owes_answer)
        return false;

    GArray *missing = missing_parts(self);

    pdu_write_ack(out, &self->name, self->node, missing, max_size);
    g_clear_pointer(&missing, g_array_unref);
    self->owes_answer = false;
    return true;
}

void listener_clear(pmul_listener *self)
{
    g_clear_pointer(&self->parts, g_ptr_array_unref);
}
