/* Mutators of PDUs, and of the order and division of what a capture carries. */
#include "impfuzz/mutate/mutator.h"
#include "pmul/fields.h"

static bool is_body_number(const node *candidate, elem_octets data, const void *unused)
{
    return node_is_number(candidate, data, unused) && candidate->field != &pmul_length &&
           candidate->field != &pmul_checksum;
}

static bool change_field(change *c)
{
    const node *target = change_pick(c, is_body_number, NULL);

    return target != NULL && change_number(c, target->at);
}

static bool change_type(change *c)
{
    static const uint8_t types[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0x12, 0x18, 0x42, 0x82, 0xc2};

    return c->data->len > AT_TYPE &&
           change_replace(c, (span){AT_TYPE, 1}, octets_of(&RNG_PICK(c->dice, types), 1));
}

static bool resize(change *c)
{
    size_t at = rng_below(c->dice, c->data->len + 1);
    elem_octets more =
        octets_at(c->donor, (span){at, rng_one_in(c->dice, 2) ? ACK_TIMESTAMP_SIZE : at});

    if (rng_one_in(c->dice, 2))
        return change_replace(c, span_between(at, c->data->len), NO_OCTETS);
    return change_replace(c, (span){c->data->len, 0}, more);
}

/* Makes an Ack's last entry ask for numbers and ranges. */
static bool ask_for_more(change *c)
{
    const node *entry = change_pick(c, node_has_field, &pmul_ack_entry);

    if (entry == NULL || span_end(entry->at) != c->data->len)
        return false;
    for (size_t n = rng_below(c->dice, 14), number = 0; n > 0; n--) {
        number += rng_below(c->dice, 4);
        append_number(c->data, rng_one_in(c->dice, 4) ? 0 : number + 1, 2);
    }
    put_number((uint8_t *)c->data->str + entry->at.offset, c->data->len - entry->at.offset, 2);
    c->offset = span_end(entry->at);
    return true;
}

static bool wrong_length(change *c)
{
    if (c->data->len < AT_SOURCE)
        return false;
    change_number(c, (span){AT_LENGTH, 2});
    pdu_seal(c->data, 0, CHECKSUM_FLETCHER);
    return true;
}

static bool wrong_checksum(change *c)
{
    const span places[] = {{CHECKSUM_OFFSET, 2}, {rng_below(c->dice, c->data->len), 1}};

    return c->data->len >= AT_SOURCE && change_number(c, RNG_PICK(c->dice, places));
}

static bool reorder_datagrams(change *c)
{
    GPtrArray *list = c->carried->datagrams;

    if (list->len == 0)
        return false;
    for (size_t n = rng_one_in(c->dice, 2) ? 1 : 4; n > 0 && list->len > 0; n--) {
        guint from = (guint)rng_below(c->dice, list->len);
        size_t fate = rng_below(c->dice, 3);
        GString *datagram = fate == 0 ? buffer_of(octets_of_buffer(list->pdata[from]))
                                      : g_ptr_array_steal_index(list, from);

        if (fate == 1)
            buffer_free(datagram);
        else
            g_ptr_array_insert(list, (gint)rng_below(c->dice, list->len + 1), datagram);
    }
    wrap_datagrams(c->data, list);
    return true;
}

static bool interleave(change *c)
{
    payloads other = payloads_read(c->donor);
    GPtrArray *list = c->carried->datagrams;
    bool possible = list->len > 0 && other.datagrams->len > 0;
    guint at = rng_one_in(c->dice, 2) ? list->len : 0;

    for (guint i = 0; possible && i < other.datagrams->len; i++) {
        at += (guint)rng_below(c->dice, MIN(2, list->len - at) + 1);
        g_ptr_array_insert(list, (gint)at++,
                           buffer_of(octets_of_buffer(other.datagrams->pdata[i])));
    }
    if (possible)
        wrap_datagrams(c->data, list);
    payloads_clear(&other);
    return possible;
}

static link_settings bad_link(const change *c, size_t size, bool lossy)
{
    static const size_t sizes[] = {1, 2, 5, 6, 7, 16, 60, 256, 1460};
    link_settings settings = link_defaults;

    settings.seed = rng_next(c->dice);
    settings.segment_size = RNG_PICK(c->dice, sizes) + size / 500;
    settings.pdu_size = AT_BODY + settings.segment_size;
    settings.port = rng_one_in(c->dice, 8) ? 5000 : 0;
    settings.sending.checksum =
        (checksum_kind)(CHECKSUM_FLETCHER - (lossy ? rng_below(c->dice, 3) : 0));
    settings.destinations[1] = settings.destinations[0] + 1;
    settings.destination_count = 1 + rng_below(c->dice, 2);
    if (lossy) {
        settings.loss = (uint32_t)rng_below(c->dice, CERTAIN / 4);
        settings.duplicate = (uint32_t)rng_below(c->dice, CERTAIN / 4);
        settings.reorder = (uint32_t)rng_below(c->dice, CERTAIN / 2);
        settings.repairs = (uint32_t)rng_below(c->dice, 4);
    }
    return settings;
}

static bool resend(change *c, const GString *data, bool is_message, bool lossy)
{
    link_settings settings = bad_link(c, data->len, lossy);

    wrap_traffic(c->data, &settings, octets_of_buffer(data), is_message);
    return true;
}

static bool resend_message(change *c)
{
    const GPtrArray *messages = c->carried->messages;

    return messages->len > 0 &&
           resend(c, messages->pdata[rng_below(c->dice, messages->len)], true, true);
}

static bool resegment(change *c)
{
    return c->carried->stream->len > 0 && resend(c, c->carried->stream, false, false);
}

static bool disorder_segments(change *c)
{
    return c->carried->stream->len > 0 && resend(c, c->carried->stream, false, true);
}

const mutator packet_mutators[] = {
    {"pdu-field", LAYER_PDU, true, change_field, "Sets a field of a PDU to the edge of a range"},
    {"pdu-type", LAYER_PDU, true, change_type, "Gives a PDU another type"},
    {"pdu-size", LAYER_PDU, true, resize, "Cuts a PDU short, or adds to it"},
    {"pdu-ack", LAYER_PDU, true, ask_for_more, "Makes an Ack ask for numbers and ranges"},
    {"pdu-length", LAYER_PDU, false, wrong_length, "Leaves one length wrong"},
    {"pdu-checksum", LAYER_PDU, false, wrong_checksum, "Leaves one checksum wrong"},
    {"pdu-order", LAYER_DATAGRAMS, true, reorder_datagrams, "Drops, repeats and moves PDUs"},
    {"pdu-interleave", LAYER_DATAGRAMS, true, interleave, "Mixes in the PDUs of another input"},
    {"pdu-resend", LAYER_DATAGRAMS, true, resend_message,
     "Sends a message in other PDUs over a bad link"},
    {"tcp-segments", LAYER_STREAM, true, resegment, "Divides the stream into other segments"},
    {"tcp-order", LAYER_STREAM, true, disorder_segments, "Drops, repeats and moves segments"},
    {0},
};
