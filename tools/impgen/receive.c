/* impgen receive: a MULE receiver to test a sender against. */
#include "impgen/commands.h"
#include "impgen/multicast.h"
#include "impgen/names.h"
#include "impgen/receive/station.h"
#include "impgen/simulate/settings.h"
#include "lib/cli/cli.h"

enum {
    USUAL_ACK_DELAY = G_USEC_PER_SEC / 2
};

static struct {
    char *listen, *id, *spool, *ack_to, *ack_delay, *emcon, *loss, *seed;
} flags;

static const GOptionEntry options[] = {
    {"listen", 0, 0, G_OPTION_ARG_STRING, &flags.listen, "An address or a group; port 0 picks one",
     "HOST:PORT"},
    {"id", 0, 0, G_OPTION_ARG_STRING, &flags.id, "Its P_MUL ID, as an IPv4 address", "NODE"},
    {"spool", 0, 0, G_OPTION_ARG_FILENAME, &flags.spool, "For a file of each message", "DIR"},
    {"ack-to", 0, 0, G_OPTION_ARG_STRING, &flags.ack_to, "Where Acks go, as 2754 or HOST:2754",
     "WHERE"},
    {"ack-delay", 0, 0, G_OPTION_ARG_STRING, &flags.ack_delay,
     "Quiet before it asks for repairs (0.5)", "SECONDS"},
    {"emcon", 0, 0, G_OPTION_ARG_STRING, &flags.emcon, "Send nothing for so long", "SECONDS"},
    {"loss", 0, 0, G_OPTION_ARG_STRING, &flags.loss, "Drop this share of PDUs, as 0.1 or 10%", "P"},
    {"seed", 0, 0, G_OPTION_ARG_STRING, &flags.seed, "Fixes which are dropped (0)", "N"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "--listen HOST:PORT --id NODE --spool DIR",
    .summary = "Receives P_MUL messages until interrupted. It asks for repairs, and stores each\n"
               "message once, inflated, before it acknowledges it.",
    .examples = "Examples:\n"
                "  impgen receive --listen 127.0.0.1:2753 --id 127.0.0.1 --spool in\n"
                "  impgen receive --listen 239.1.1.2:2753 --interface eth0 --id 192.0.2.2 \\\n"
                "      --spool in --ack-to 2754 --loss 20% --emcon 60",
    .options = options,
    .more_options = {multicast_options},
    .has_limits = true,
};

static gint64 duration_of(const char *option, const char *text, uint64_t usual)
{
    uint64_t microseconds = usual;

    if (text != NULL && !seconds_read(text, &microseconds))
        cli_misuse("%s takes a number of seconds, not '%s'", option, text);
    return (gint64)microseconds;
}

int receive_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 1 || flags.listen == NULL || flags.id == NULL || flags.spool == NULL)
        cli_misuse("give --listen, --id and --spool, and no file");

    bool names_host = flags.ack_to != NULL && strchr(flags.ack_to, ':') != NULL;
    station_settings wishes = {
        .node = node_of("--id", flags.id),
        .spool = flags.spool,
        .listen = endpoint_resolve("--listen", flags.listen),
        .ack_address = names_host ? endpoint_resolve("--ack-to", flags.ack_to) : NULL,
        .ack_port =
            (uint16_t)cli_number_or(0, "--ack-to", names_host ? NULL : flags.ack_to, 1, UINT16_MAX),
        .ack_delay = duration_of("--ack-delay", flags.ack_delay, USUAL_ACK_DELAY),
        .emcon = duration_of("--emcon", flags.emcon, 0),
        .loss = chance_of("--loss", flags.loss),
        .seed = cli_number_or(0, "--seed", flags.seed, 0, INT64_MAX),
    };

    if (names_host && g_socket_address_get_family(wishes.ack_address) !=
                          g_socket_address_get_family(wishes.listen))
        cli_misuse("--ack-to and --listen must both be IPv4 or both IPv6");
    station_run(&wishes);
    g_clear_object(&wishes.ack_address);
    g_object_unref(wishes.listen);
    return EXIT_DONE;
}
