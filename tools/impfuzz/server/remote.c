#include "impfuzz/server/remote.h"

#include "impfuzz/mutate/mutator.h"
#include "impfuzz/server/exchange.h"
#include "impfuzz/server/renumber.h"
#include "lib/capture/reader.h"
#include "lib/catalogue/catalogue.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"

static struct {
    char *tcp, *udp, *listen, *request;
} flags;

const GOptionEntry remote_options[] = {
    {"tcp", 0, 0, G_OPTION_ARG_STRING, &flags.tcp, "Send bags to an MPM of your own", "HOST:PORT"},
    {"udp", 0, 0, G_OPTION_ARG_STRING, &flags.udp, "Send PDUs to a P_MUL receiver of your own",
     "HOST:PORT"},
    {"listen", 0, 0, G_OPTION_ARG_STRING, &flags.listen, "Another address where its Acks come",
     "HOST:PORT"},
    {"request", 0, 0, G_OPTION_ARG_FILENAME, &flags.request,
     "The valid input that it must go on answering", "FILE"},
    {0},
};

bool remote_is_named(void)
{
    if (flags.tcp != NULL && flags.udp != NULL)
        cli_misuse("--tcp and --udp cannot be used together");
    if (flags.listen != NULL && flags.udp == NULL)
        cli_misuse("--listen goes with --udp");
    if (flags.request != NULL && flags.tcp == NULL && flags.udp == NULL)
        cli_misuse("--request goes with --tcp or --udp");
    return flags.tcp != NULL || flags.udp != NULL;
}

static GString *usual_request(const char *case_name)
{
    GArray *cases = catalogue_list();
    guint i = 0;

    while (!octets_are(g_array_index(cases, catalogue_case, i).name, case_name))
        i++;

    GString *request = catalogue_file(&g_array_index(cases, catalogue_case, i));

    g_array_unref(cases);
    return request;
}

remote remote_new(gint64 patience)
{
    const char *text = flags.tcp != NULL ? flags.tcp : flags.udp;
    remote target = {
        .address = endpoint_resolve(flags.tcp != NULL ? "--tcp" : "--udp", text),
        .patience = patience,
        .request = flags.request != NULL
                       ? input_load(flags.request, (size_t)cli_limit(ELEM_OPTION_MAX_SIZE))
                       : usual_request(flags.tcp != NULL ? "probe" : "pmul-transfer"),
        /* The server may remember an earlier campaign. */
        .serial = g_random_int(),
        .sent = g_hash_table_new(NULL, NULL),
        .reply = g_string_new(NULL),
    };
    GError *error = NULL;

    if (flags.listen != NULL) {
        GSocketAddress *own = endpoint_resolve("--listen", flags.listen);

        target.acks = endpoint_bind(own, G_SOCKET_TYPE_DATAGRAM);
        g_object_unref(own);
    }
    if (flags.udp != NULL) {
        target.datagrams = endpoint_socket(target.address, G_SOCKET_TYPE_DATAGRAM);
        if (!g_socket_connect(target.datagrams, target.address, NULL, &error))
            cli_fail("%s: %s", text, error->message);
    }
    if (!remote_adapt(target.request, &target))
        cli_misuse("--request takes bags with --tcp, and a P_MUL message with --udp");
    return target;
}

void remote_clear(remote *target)
{
    g_clear_object(&target->address);
    g_clear_object(&target->datagrams);
    g_clear_object(&target->acks);
    g_hash_table_destroy(target->sent);
    buffer_free(target->request);
    buffer_free(target->reply);
}

bool remote_adapt(GString *data, const void *target)
{
    bool takes_pdus = ((const remote *)target)->datagrams != NULL;
    GString *message = takes_pdus ? message_of(octets_of_buffer(data), TAGS_USUAL) : NULL;

    if (message != NULL)
        wrap_traffic(data, &link_defaults, octets_of_buffer(message), true);
    buffer_free(message);
    if (!capture_detect(octets_of_buffer(data)))
        return !takes_pdus && data->len > 0 && layer_of(octets_of_buffer(data)) == LAYER_BAGS;

    payloads carried = payloads_read(octets_of_buffer(data));
    bool has_any = takes_pdus ? carried.datagrams->len > 0 : carried.stream->len > 0;

    if (!takes_pdus)
        buffer_set(data, octets_of_buffer(carried.stream));
    payloads_clear(&carried);
    return has_any;
}

void remote_renumber(remote *target, GString *data)
{
    target->serial++;
    if (target->datagrams == NULL) {
        renumber_bags(data, target->serial);
        return;
    }

    payloads carried = payloads_read(octets_of_buffer(data));

    for (guint i = 0; i < carried.datagrams->len; i++)
        renumber_pdu(carried.datagrams->pdata[i], target->serial);
    wrap_datagrams(data, carried.datagrams);
    payloads_clear(&carried);
}

bool remote_send(remote *target, elem_octets data)
{
    g_string_truncate(target->reply, 0);
    target->accepted = target->stalled = false;
    return target->datagrams != NULL ? pdus_send(target, data) : bags_send(target, data);
}

response remote_ask(remote *target, gint64 patience)
{
    GString *request = buffer_of(octets_of_buffer(target->request));

    remote_renumber(target, request);

    response got = (target->datagrams != NULL ? pdus_ask : bags_ask)(
        target, octets_of_buffer(request), patience);

    buffer_free(request);
    return got;
}
