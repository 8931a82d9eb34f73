/* A P_MUL receiver is sent the PDUs of each input, and answers with Acks. */
#include "impfuzz/server/exchange.h"
#include "lib/capture/payloads.h"
#include "lib/cli/cli.h"
#include "pmul/pdu.h"

enum {
    /* A pause after so many PDUs keeps the receiver's buffer from overflowing. */
    BURST = 32,
    PAUSE_MICROSECONDS = 2000
};

static bool is_refusal(GError *taken)
{
    bool refused = g_error_matches(taken, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED);

    g_clear_error(&taken);
    return refused;
}

/* False if ICMP has said that an earlier one was refused. */
static bool send_pdu(const remote *target, elem_octets pdu)
{
    GError *error = NULL;

    g_socket_send(target->datagrams, (const char *)pdu.data, pdu.size, NULL, &error);
    return !is_refusal(error);
}

/* Adds their Message IDs to `names`. A request has only the PDUs that call for an Ack. */
static bool send_capture(const remote *target, elem_octets capture, GHashTable *names,
                         bool is_request)
{
    payloads carried = payloads_read(capture);
    bool listens = true;

    for (guint i = 0; listens && i < carried.datagrams->len; i++) {
        elem_octets datagram = octets_of_buffer(carried.datagrams->pdata[i]);
        pmul_pdu pdu;

        pdu_read(&pdu, datagram, 0);
        if (is_request && pdu.type != PDU_DATA && !(pdu_is_address(&pdu) && pdu.destinations > 0))
            continue;
        if (pdu.named && pdu.type != PDU_ACK)
            g_hash_table_add(names, GUINT_TO_POINTER(pdu.message));
        listens = send_pdu(target, datagram);
        if (i % BURST == BURST - 1)
            g_usleep(PAUSE_MICROSECONDS);
    }
    payloads_clear(&carried);
    return listens;
}

bool pdus_send(remote *target, elem_octets capture)
{
    g_hash_table_remove_all(target->sent);
    append_string(target->reply, "none\n");
    /* A refusal may be for an earlier PDU of this input, so the input counts as sent. */
    send_capture(target, capture, target->sent, false);
    return true;
}

/* Notes what an Ack says of the latest input. Returns whether it is for the request as well. */
static bool hear_ack(remote *target, elem_octets datagram, GHashTable *request)
{
    bool answers = false;
    pmul_pdu pdu;

    pdu_read(&pdu, datagram, 0);
    for (ack_entry entry = {0}; pdu.named && pdu.type == PDU_ACK && pdu_next_ack(&pdu, &entry);) {
        answers |= g_hash_table_contains(request, GUINT_TO_POINTER(entry.message));
        if (g_hash_table_contains(target->sent, GUINT_TO_POINTER(entry.message))) {
            target->accepted |= !pdu_next_request(&pdu, &entry, &(ack_request){0});
            g_string_assign(target->reply,
                            target->accepted ? "Ack of all\n" : "request for repair\n");
        }
    }
    return answers;
}

static response await_ack(remote *target, GHashTable *request, gint64 deadline)
{
    GSocket *sockets[] = {target->datagrams, target->acks};
    GPollFD watched[] = {{g_socket_get_fd(sockets[0]), G_IO_IN, 0},
                         {sockets[1] != NULL ? g_socket_get_fd(sockets[1]) : -1, G_IO_IN, 0}};
    char datagram[UINT16_MAX];

    for (gint64 now; (now = g_get_monotonic_time()) < deadline && !cli_interrupted();) {
        g_poll(watched, G_N_ELEMENTS(watched), (gint)((deadline - now) / 1000 + 1));
        for (size_t i = 0; i < G_N_ELEMENTS(sockets) && sockets[i] != NULL; i++) {
            GError *error = NULL;
            gssize size = g_socket_receive_with_blocking(sockets[i], datagram, sizeof datagram,
                                                         FALSE, NULL, &error);

            if (is_refusal(error))
                return RESPONSE_REFUSAL;
            if (size > 0 && hear_ack(target, octets_of(datagram, (size_t)size), request))
                return RESPONSE_ANSWER;
        }
    }
    return RESPONSE_SILENCE;
}

response pdus_ask(remote *target, elem_octets capture, gint64 patience)
{
    GHashTable *names = g_hash_table_new(NULL, NULL);
    response got = send_capture(target, capture, names, true)
                       ? await_ack(target, names, g_get_monotonic_time() + patience)
                       : RESPONSE_REFUSAL;

    g_hash_table_destroy(names);
    return got;
}
