/* impgen send: bags to an MPM, or a message to P_MUL receivers. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/multicast.h"
#include "impgen/names.h"
#include "impgen/saved_mail.h"
#include "impgen/send_bags.h"
#include "impgen/send_pmul.h"
#include "lib/cli/cli.h"

enum {
    USUAL_TCP_PATIENCE = 60,
    USUAL_UDP_PATIENCE = 2
};

static struct {
    char *timeout, *listen, *rate, *tags;
} flags;

static const GOptionEntry options[] = {
    {"timeout", 0, 0, G_OPTION_ARG_STRING, &flags.timeout,
     "Seconds to wait for replies (60) or Acks (2)", "N"},
    {"listen", 0, 0, G_OPTION_ARG_STRING, &flags.listen,
     "Another address or a group where Acks come", "HOST:PORT"},
    {"link-rate", 0, 0, G_OPTION_ARG_STRING, &flags.rate, "Bits a second for P_MUL (10M)", "N"},
    {"tags", 0, 0, G_OPTION_ARG_STRING, &flags.tags, "explicit, or implicit (default for X.400)",
     "KIND"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "HOST:PORT [FILE]",
    .summary = "Sends bags over TCP, and writes the bags that come back. Sends CompressedData, a\n"
               "payload, a mail or X.400 as P_MUL over UDP, and repairs what the Acks ask for.",
    .examples = "Examples:\n"
                "  impgen send 127.0.0.1:4545 deliver.imp | impdump\n"
                "  impgen send 127.0.0.1:2753 note.eml --listen 127.0.0.1:2754\n"
                "\n"
                "Exit status: 0 done, 1 not answered or not acknowledged, 2 cannot send.",
    .options = options,
    .more_options = {multicast_options, sending_options},
    .has_limits = true,
};

typedef struct sending {
    const char *name;
    pmul_route route;
    tagging tags;
    int status;
} sending;

static char *send_one(elem_octets data, const char *path, void *context)
{
    sending *self = context;
    pmul_route *route = &self->route;
    GString *message = pmul_message_of(path, data, self->tags);
    uint64_t seconds = cli_number_or(message != NULL ? USUAL_UDP_PATIENCE : USUAL_TCP_PATIENCE,
                                     "--timeout", flags.timeout, 1, INT32_MAX);

    route->patience = (gint64)seconds * G_USEC_PER_SEC;

    int status = message != NULL ? send_pmul(route, octets_of_buffer(message))
                                 : send_bags(self->name, route->address, data, route->patience);

    self->status = MAX(self->status, status);
    route->sent++;
    buffer_free(message);
    return NULL;
}

int send_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc < 2 || argc > 3)
        cli_misuse("give HOST:PORT and one file");

    tagging tags = tagging_of(flags.tags);
    GSocketAddress *address = endpoint_resolve("send", argv[1]);
    uint64_t rate = cli_number_or(10000000, "--link-rate", flags.rate, 1, INT64_MAX);
    sending self = {argv[1], {address, flags.listen, 0, rate, 0}, tags, EXIT_DONE};
    int status = saved_mail_read_payloads(argc > 2 ? argv[2] : "-", send_one, &self);

    g_object_unref(address);
    return MAX(status, self.status);
}
