#include "impgen/receive/station.h"

#include "impgen/multicast.h"
#include "impgen/receive/inbox.h"
#include "lib/cli/cli.h"
#include "lib/transmit/transmitter.h"

#include <inttypes.h>
#include <sys/socket.h>

enum {
    /* A signal that comes just before a wait is noticed after this. */
    LONGEST_WAIT_MILLISECONDS = 250,
    /* For what arrives while the disk is written. The system may grant less. */
    SOCKET_BUFFER = 4 << 20
};

typedef struct station {
    const station_settings *settings;
    GSocket *socket;
    uint16_t port;
    pmul_receiver *receiver;
    rng dice;
    gint64 silent_until;
    uint64_t datagrams, lost, unsound, unwanted, acks, unsent;
} station;

static void hear(station *self)
{
    char datagram[UINT16_MAX];
    struct sockaddr_storage origin;
    socklen_t size = sizeof origin;
    ssize_t got = recvfrom(g_socket_get_fd(self->socket), datagram, sizeof datagram, MSG_DONTWAIT,
                           (struct sockaddr *)&origin, &size);

    if (got < 0)
        return;
    self->datagrams++;
    if (rng_below(&self->dice, CERTAIN) < self->settings->loss) {
        self->lost++;
        return;
    }

    hearing result = receiver_hear(self->receiver, octets_of(datagram, (size_t)got),
                                   octets_of(&origin, size), g_get_monotonic_time());

    self->unsound += result == HEARD_UNSOUND;
    self->unwanted += result == HEARD_UNWANTED;
}

/* A sender that uses the data port as its own hears Acks on the next, as with 2753 and 2754. */
static GSocketAddress *ack_address_for(const station *self, const GString *origin)
{
    if (self->settings->ack_address != NULL)
        return g_object_ref(self->settings->ack_address);

    GSocketAddress *from = g_socket_address_new_from_native(origin->str, origin->len);
    GInetSocketAddress *sender = G_INET_SOCKET_ADDRESS(from);
    uint16_t port = self->settings->ack_port;

    if (port == 0 && g_inet_socket_address_get_port(sender) != self->port)
        return from;

    GSocketAddress *to = g_object_new(G_TYPE_INET_SOCKET_ADDRESS, "address",
                                      g_inet_socket_address_get_address(sender), "port",
                                      port != 0 ? port : (uint16_t)(self->port + 1), "scope-id",
                                      g_socket_address_get_family(from) == G_SOCKET_FAMILY_IPV6
                                          ? g_inet_socket_address_get_scope_id(sender)
                                          : 0,
                                      NULL);

    g_object_unref(from);
    return to;
}

static void send_acks(station *self, gint64 now)
{
    GString *ack = g_string_new(NULL);
    GString *origin = g_string_new(NULL);

    while (receiver_answer(self->receiver, now, ack, origin)) {
        GSocketAddress *to = ack_address_for(self, origin);
        GError *error = NULL;

        if (g_socket_send_to(self->socket, to, ack->str, ack->len, NULL, &error) >= 0)
            self->acks++;
        else if (self->unsent++ == 0)
            cli_say("cannot send an Ack: %s", error->message);
        g_clear_error(&error);
        g_object_unref(to);
    }
    buffer_free(origin);
    buffer_free(ack);
}

static void take_turn(station *self)
{
    GPollFD watched = {g_socket_get_fd(self->socket), G_IO_IN, 0};
    gint64 due = MAX(receiver_next_due(self->receiver), self->silent_until);
    gint64 wait = (due - g_get_monotonic_time()) / 1000 + 1;

    if (g_poll(&watched, 1, (gint)CLAMP(wait, 0, LONGEST_WAIT_MILLISECONDS)) > 0)
        hear(self);

    gint64 now = g_get_monotonic_time();

    if (now >= self->silent_until)
        send_acks(self, now);
}

static void open_socket(station *self)
{
    self->socket = multicast_bind(self->settings->listen);
    g_socket_set_option(self->socket, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER, NULL);

    GSocketAddress *bound = g_socket_get_local_address(self->socket, NULL);
    char *name = endpoint_name(bound);

    self->port = g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound));
    cli_say("listening on %s", name);
    g_free(name);
    g_object_unref(bound);
}

static void tell_totals(const station *self, const inbox *box)
{
    cli_say("messages: %" PRIu64 " stored, %" PRIu64 " stored before, %" PRIu64 " not acknowledged",
            box->stored, box->repeats, box->unacknowledged);
    cli_say("datagrams: %" PRIu64 " heard, %" PRIu64 " dropped by --loss, %" PRIu64
            " unsound, %" PRIu64 " not wanted",
            self->datagrams, self->lost, self->unsound, self->unwanted);
    cli_say("Acks: %" PRIu64 " sent, %" PRIu64 " could not be sent", self->acks, self->unsent);
}

void station_run(const station_settings *settings)
{
    inbox box = inbox_open(settings->spool);
    station self = {
        .settings = settings,
        .receiver = receiver_new(&(receiver_settings){
            settings->node, settings->ack_delay, cli_limit(ELEM_OPTION_MAX_SIZE),
            cli_limit(ELEM_OPTION_MAX_STATE), inbox_store, inbox_abandon, &box}),
        /* Nodes with one seed lose different PDUs. */
        .dice = rng_new(settings->seed, settings->node),
        .silent_until = g_get_monotonic_time() + settings->emcon,
    };

    cli_catch_interrupt();
    open_socket(&self);
    while (!cli_interrupted()) {
        take_turn(&self);
        inbox_expire(&box);
    }
    receiver_free(self.receiver);
    tell_totals(&self, &box);
    g_object_unref(self.socket);
    inbox_close(&box);
}
