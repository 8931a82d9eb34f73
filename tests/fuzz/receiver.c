/* A P_MUL receiver. Whatever datagrams a capture has, each Ack is sound, and names this node. */
#include "target.h"

#include "lib/capture/payloads.h"
#include "node/pmul_receiver.h"

enum {
    PAUSE = 2,
    MAX_MESSAGE = 1 << 13,
    MAX_STATE = 1 << 15
};

static bool store(void *context, const pmul_sending *name, elem_octets message)
{
    (void)context;
    (void)name;
    g_assert_cmpuint(message.size, <=, MAX_MESSAGE);
    return message.size % 7 != 0;
}

static void abandon(void *context, const pmul_sending *name, abandonment reason)
{
    (void)context;
    (void)name;
    (void)reason;
}

/* The first destination that is named, so that the receiver has something to do. */
static uint32_t node_for(const GPtrArray *datagrams)
{
    for (guint i = 0; i < datagrams->len; i++) {
        pmul_pdu pdu;
        span at;

        pdu_read(&pdu, octets_of_buffer(datagrams->pdata[i]), 0);
        if (pdu_is_sound(&pdu) && pdu_is_address(&pdu) && pdu_destination(&pdu, 0, &at))
            return get_u32(pdu.data.data + at.offset);
    }
    return 0;
}

static void check_acks(pmul_receiver *receiver, uint32_t node, int64_t now)
{
    GString *ack = g_string_new(NULL);
    GString *origin = g_string_new(NULL);
    pmul_pdu pdu;

    while (receiver_answer(receiver, now, ack, origin)) {
        pdu_read(&pdu, octets_of_buffer(ack), 0);
        g_assert_true(pdu_is_sound(&pdu) && pdu.type == PDU_ACK && pdu.source == node);
        g_assert_cmpstr(origin->str, ==, "origin");
    }
    g_assert_cmpint(receiver_next_due(receiver), >, now);
    buffer_free(origin);
    buffer_free(ack);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    payloads carried = payloads_read(octets_of(data, size));
    uint32_t node = node_for(carried.datagrams);
    pmul_receiver *receiver = receiver_new(
        &(receiver_settings){node, PAUSE, MAX_MESSAGE, MAX_STATE, store, abandon, NULL});

    for (guint i = 0; i < carried.datagrams->len; i++) {
        receiver_hear(receiver, octets_of_buffer(carried.datagrams->pdata[i]),
                      octets_of_string("origin"), i);
        check_acks(receiver, node, i);
    }
    check_acks(receiver, node, (int64_t)carried.datagrams->len + PAUSE);
    receiver_free(receiver);
    payloads_clear(&carried);
    return 0;
}
