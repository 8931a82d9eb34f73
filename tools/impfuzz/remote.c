#include "impfuzz/remote.h"

#include "impfuzz/mutate/layout.h"
#include "impfuzz/mutate/mend.h"
#include "lib/capture/payloads.h"
#include "lib/capture/reader.h"
#include "lib/cli/cli.h"

enum {
    /* For a receiver to die, and for ICMP to say so. It also keeps its buffer from overflowing. */
    SETTLING_MICROSECONDS = 5000,
    MOST_PDUS = 256
};

static struct {
    char *tcp, *udp;
} flags;

const GOptionEntry remote_options[] = {
    {"tcp", 0, 0, G_OPTION_ARG_STRING, &flags.tcp, "Send bags to an MPM of your own", "HOST:PORT"},
    {"udp", 0, 0, G_OPTION_ARG_STRING, &flags.udp, "Send PDUs to a P_MUL receiver of your own",
     "HOST:PORT"},
    {0},
};

remote remote_new(gint64 patience)
{
    const char *option = flags.tcp != NULL ? "--tcp" : "--udp";
    const char *text = flags.tcp != NULL ? flags.tcp : flags.udp;
    remote target = {.patience = patience};
    GError *error = NULL;

    if (flags.tcp != NULL && flags.udp != NULL)
        cli_misuse("--tcp and --udp cannot be used together");
    if (text == NULL)
        return target;
    target.address = endpoint_resolve(option, text);

    const char *words[] = {"impfuzz", "replay", option, text, "@@", NULL};

    target.replay = g_new(char *, G_N_ELEMENTS(words));
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        target.replay[i] = g_strdup(words[i]);
    if (flags.udp != NULL) {
        target.datagrams = endpoint_socket(target.address, G_SOCKET_TYPE_DATAGRAM);
        if (!g_socket_connect(target.datagrams, target.address, NULL, &error))
            cli_fail("%s: %s", text, error->message);
    }
    return target;
}

void remote_clear(remote *target)
{
    g_clear_object(&target->address);
    g_clear_object(&target->datagrams);
    g_strfreev(target->replay);
}

/* What a capture carries, or would if it were made of the input. */
static payloads payload_for(const remote *target, elem_octets data)
{
    GString *capture = buffer_of(data);
    GString *message = target->datagrams != NULL ? message_of(data, TAGS_USUAL) : NULL;

    if (message != NULL)
        wrap_traffic(capture, &link_defaults, octets_of_buffer(message), true);

    payloads carried = payloads_read(
        capture_detect(octets_of_buffer(capture)) ? octets_of_buffer(capture) : NO_OCTETS);

    if (layer_of(data) == LAYER_BAGS)
        buffer_set(carried.stream, data);
    buffer_free(message);
    buffer_free(capture);
    return carried;
}

bool remote_takes(const remote *target, elem_octets data)
{
    payloads carried = payload_for(target, data);
    bool takes = target->datagrams != NULL ? carried.datagrams->len > 0 : carried.stream->len > 0;

    payloads_clear(&carried);
    return takes;
}

static bool ignore(elem_octets piece, void *context)
{
    (void)piece;
    return g_get_monotonic_time() > *(const gint64 *)context;
}

static bool can_connect(const remote *target, elem_octets data, bool *was_reset)
{
    gint64 deadline = g_get_monotonic_time() + target->patience;
    GError *error = NULL;
    exchange_end end =
        endpoint_exchange(target->address, data, target->patience, ignore, &deadline, &error);

    *was_reset = end == EXCHANGE_BROKEN;
    g_clear_error(&error);
    return end != EXCHANGE_UNCONNECTED;
}

/* A process that is dying may still have its next connection accepted, and then reset. */
static bool send_stream(const remote *target, elem_octets stream)
{
    bool was_reset;

    if (!can_connect(target, stream, &was_reset) || !can_connect(target, NO_OCTETS, &was_reset))
        return false;
    if (was_reset)
        g_usleep(SETTLING_MICROSECONDS);
    return !was_reset || can_connect(target, NO_OCTETS, &was_reset);
}

/* False if an earlier datagram has been refused. */
static bool send_datagram(const remote *target, elem_octets datagram)
{
    char ignored[1];
    GError *error = NULL;
    bool refused = false;

    g_socket_send(target->datagrams, (const char *)datagram.data, datagram.size, NULL, &error);
    while (error == NULL)
        g_socket_receive_with_blocking(target->datagrams, ignored, sizeof ignored, FALSE, NULL,
                                       &error);
    refused = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED);
    g_error_free(error);
    return !refused;
}

static bool send_datagrams(const remote *target, const GPtrArray *pdus)
{
    bool listens = true;

    for (guint i = 0; listens && i < MIN(pdus->len, MOST_PDUS); i++)
        listens = send_datagram(target, octets_of_buffer(pdus->pdata[i]));
    g_usleep(SETTLING_MICROSECONDS);
    return listens && send_datagram(target, NO_OCTETS);
}

const char *remote_send(const remote *target, elem_octets data)
{
    payloads carried = payload_for(target, data);
    bool listens = target->datagrams != NULL
                       ? send_datagrams(target, carried.datagrams)
                       : send_stream(target, octets_of_buffer(carried.stream));

    payloads_clear(&carried);
    if (listens)
        return NULL;
    return target->datagrams != NULL ? "the port refuses datagrams"
                                     : "the port takes no connections";
}
