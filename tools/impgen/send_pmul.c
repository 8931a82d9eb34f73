#include "impgen/send_pmul.h"

#include "impgen/destination.h"
#include "impgen/multicast.h"
#include "lib/capture/reader.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/progress.h"
#include "node/pmul_sender.h"

GString *pmul_message_of(const char *path, elem_octets data, tagging tags)
{
    elem_kind kind = elem_detect(data.data, data.size);

    if (capture_detect(data) || kind == ELEM_KIND_NEWS)
        cli_fail("%s: this is %s; send takes bags, CompressedData, a payload, a mail or X.400",
                 input_name_of(path), kind == ELEM_KIND_NEWS ? "news" : "a capture");
    if (kind == ELEM_KIND_CDT && tags != TAGS_USUAL)
        cli_misuse("--tags cannot change CompressedData, which is sent as it is");
    return message_of(data, tags);
}

typedef struct channel {
    const pmul_route *route;
    GSocket *sockets[2]; /* the one that sends, and any other that listens */
    pmul_sender *sender;
    gint64 free_at; /* when the link has carried all that was sent */
} channel;

/* Takes acknowledgements until `deadline`, or with `eager` until all have been heard. */
static void listen_until(const channel *self, gint64 deadline, bool eager)
{
    GPollFD watched[G_N_ELEMENTS(self->sockets)];
    guint count = self->sockets[1] != NULL ? 2 : 1;
    char datagram[UINT16_MAX];

    for (gint64 left; (left = deadline - g_get_monotonic_time()) > 0 &&
                      !(eager && sender_has_heard_all(self->sender));) {
        for (guint i = 0; i < count; i++)
            watched[i] = (GPollFD){g_socket_get_fd(self->sockets[i]), G_IO_IN, 0};
        g_poll(watched, count, (gint)MIN((left + 999) / 1000, G_MAXINT));
        for (guint i = 0; i < count; i++) {
            gssize got = g_socket_receive_with_blocking(self->sockets[i], datagram, sizeof datagram,
                                                        FALSE, NULL, NULL);

            if (got > 0)
                sender_hear(self->sender, octets_of(datagram, (size_t)got));
        }
    }
}

/* Returns when the link has carried the last PDU, since only then can that be answered. */
static void send_round(channel *self)
{
    GPtrArray *pdus = sender_round(self->sender);
    GError *error = NULL;

    self->free_at = MAX(self->free_at, g_get_monotonic_time());
    for (guint i = 0; i < pdus->len; i++) {
        elem_octets pdu = octets_of_bytes(pdus->pdata[i]);

        progress_show("PDU %u of %u", i, pdus->len);
        if (g_socket_send_to(self->sockets[0], self->route->address, (const char *)pdu.data,
                             pdu.size, NULL, &error) < 0)
            cli_fail("%s", error->message);
        self->free_at += (gint64)(pdu.size * 8 * G_USEC_PER_SEC / self->route->rate);
        listen_until(self, self->free_at, false);
    }
    progress_clear();
    g_ptr_array_unref(pdus);
}

/* The address that the system would send from. */
static GSocketAddress *own_address(GSocketAddress *remote)
{
    GSocket *probe = multicast_socket(remote);
    GError *error = NULL;

    if (!g_socket_connect(probe, remote, NULL, &error))
        cli_fail("%s", error->message);

    GSocketAddress *own = g_socket_get_local_address(probe, NULL);

    g_object_unref(probe);
    return own;
}

static link_settings settings_for(GSocketAddress *remote, GSocketAddress *own, elem_octets message)
{
    link_settings usual = link_defaults;
    uint32_t target = endpoint_ipv4(remote);

    usual.sending.source = endpoint_ipv4(own) != 0 ? endpoint_ipv4(own) : usual.sending.source;
    /* A receiver remembers the IDs that it has had, so each run takes another. */
    usual.sending.message = (uint32_t)(g_get_real_time() / 1000) & INT32_MAX;
    usual.sending.expiry = (uint32_t)(g_get_real_time() / G_USEC_PER_SEC + MESSAGE_LIFETIME);
    usual.sending.priority = message_priority(message);
    usual.destinations[0] = target;
    usual.destination_count = target != 0 && !ipv4_is_multicast(target);
    usual = destination_link(&usual);
    if (usual.destination_count == 0)
        cli_misuse(
            "name the receivers with --destination, since this address is no P_MUL node's ID");
    return usual;
}

static void tell_of_silence(GSocketAddress *listen)
{
    bool is_usual = listen != NULL &&
                    g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(listen)) == PMUL_ACK_PORT;

    if (is_usual)
        cli_say("no Ack came, to the sending port or to --listen");
    else
        cli_say("no Ack came; receivers usually answer to port %d, which --listen HOST:%d hears",
                PMUL_ACK_PORT, PMUL_ACK_PORT);
}

static int tell_outcome(const channel *self, const link_settings *settings)
{
    for (size_t i = 0; i < settings->destination_count; i++) {
        GString *node = g_string_new(NULL);

        text_append_ipv4(node, settings->destinations[i]);
        cli_say("%s has %sacknowledged message %u", node->str,
                sender_has_acknowledgement(self->sender, i) ? "" : "not ",
                settings->sending.message);
        buffer_free(node);
    }
    return sender_is_done(self->sender) ? EXIT_DONE : EXIT_FAULTY_INPUT;
}

int send_pmul(const pmul_route *route, elem_octets message)
{
    GSocketAddress *own = own_address(route->address);
    GSocketAddress *other =
        route->listen != NULL ? endpoint_resolve("--listen", route->listen) : NULL;
    link_settings settings = settings_for(route->address, own, message);

    settings.sending.message += route->sent;

    channel self = {route,
                    {multicast_bind(own), other != NULL ? multicast_bind(other) : NULL},
                    sender_new(&settings.sending, message, settings.pdu_size, settings.destinations,
                               settings.destination_count),
                    0};

    if (self.sender == NULL)
        cli_refuse(TOO_MANY_PDUS, message.size);
    for (uint32_t round = 0; round <= settings.repairs && !sender_is_done(self.sender); round++) {
        send_round(&self);
        listen_until(&self, g_get_monotonic_time() + route->patience, true);
    }
    if (sender_is_done(self.sender))
        send_round(&self);

    int status = tell_outcome(&self, &settings);

    if (!sender_was_answered(self.sender))
        tell_of_silence(other);
    sender_free(self.sender);
    g_clear_object(&self.sockets[0]);
    g_clear_object(&self.sockets[1]);
    g_clear_object(&other);
    g_object_unref(own);
    return status;
}
