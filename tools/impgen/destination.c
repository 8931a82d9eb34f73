#include "impgen/destination.h"

#include "impgen/names.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/redirect.h"
#include "lib/transmit/transmit.h"

#include <unistd.h>

static struct {
    char *octets, *capture, *seed, *loss, *duplicate, *reorder, *repairs, *port;
    char *segment_size, *pdu_size, *checksum, *source, *message, **destinations;
    gboolean s5066;
} flags;

const GOptionEntry destination_options[] = {
    {"write-capture", 'w', 0, G_OPTION_ARG_FILENAME, &flags.capture,
     "Write them as packets in a capture", "FILE"},
    {"seed", 0, 0, G_OPTION_ARG_STRING, &flags.seed, "Fixes every random choice (0)", "N"},
    {"loss", 0, 0, G_OPTION_ARG_STRING, &flags.loss, "Lose this share of packets, as 0.1 or 10%",
     "P"},
    {"duplicate", 0, 0, G_OPTION_ARG_STRING, &flags.duplicate, "Send this share twice", "P"},
    {"reorder", 0, 0, G_OPTION_ARG_STRING, &flags.reorder, "Delay this share", "P"},
    {"port", 0, 0, G_OPTION_ARG_STRING, &flags.port, "The TCP or UDP port (45, 119 or 2753)", "N"},
    {"segment-size", 0, 0, G_OPTION_ARG_STRING, &flags.segment_size,
     "Octets of data in a TCP segment (1460)", "N"},
    {0},
};

const GOptionEntry sending_options[] = {
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.octets,
     "Write the octets here (standard output)", "FILE"},
    {"repairs", 0, 0, G_OPTION_ARG_STRING, &flags.repairs, "Resend what is lost so often (20)",
     "N"},
    {"pdu-size", 0, 0, G_OPTION_ARG_STRING, &flags.pdu_size,
     "Octets in a Data PDU, with its header (1024)", "N"},
    {"checksum", 0, 0, G_OPTION_ARG_STRING, &flags.checksum, "fletcher (default), internet or zero",
     "KIND"},
    {"s5066", 0, 0, G_OPTION_ARG_NONE, &flags.s5066,
     "With -w, P_MUL goes over STANAG 5066, not UDP", NULL},
    {"source-id", 0, 0, G_OPTION_ARG_STRING, &flags.source, "P_MUL's Source ID (192.0.2.1)",
     "ADDR"},
    {"message-id", 0, 0, G_OPTION_ARG_STRING, &flags.message, "P_MUL's first Message ID (1)", "N"},
    {"destination", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.destinations,
     "A P_MUL destination (192.0.2.2)", "ADDR"},
    {0},
};

static link_settings settings;
static transmitter sender;
static bool sending;

bool destination_is_capture(void)
{
    return flags.capture != NULL;
}

bool destination_is_named(void)
{
    return flags.capture != NULL || flags.octets != NULL;
}

uint64_t destination_seed(void)
{
    return cli_number_or(0, "--seed", flags.seed, 0, INT64_MAX);
}

link_settings destination_link(const link_settings *usual)
{
    static const char *const checksum_names[] = {"fletcher", "internet", "zero", NULL};
    static const checksum_kind checksums[] = {CHECKSUM_FLETCHER, CHECKSUM_INTERNET, CHECKSUM_ZERO};

    settings = *usual;
    settings.seed = destination_seed();
    settings.loss = chance_of("--loss", flags.loss);
    settings.duplicate = chance_of("--duplicate", flags.duplicate);
    settings.reorder = chance_of("--reorder", flags.reorder);
    settings.repairs =
        (uint32_t)cli_number_or(settings.repairs, "--repairs", flags.repairs, 0, 1000);
    settings.port = (uint16_t)cli_number_or(0, "--port", flags.port, 1, UINT16_MAX - 1);
    settings.segment_size = (size_t)cli_number_or(settings.segment_size, "--segment-size",
                                                  flags.segment_size, 1, MAX_TCP_DATA);
    settings.pdu_size = (size_t)cli_number_or(settings.pdu_size, "--pdu-size", flags.pdu_size,
                                              AT_BODY + 1, MAX_UDP_DATA);
    settings.sending.message = (uint32_t)cli_number_or(settings.sending.message, "--message-id",
                                                       flags.message, 0, UINT32_MAX);
    if (flags.checksum != NULL)
        settings.sending.checksum =
            checksums[cli_choice("--checksum", flags.checksum, checksum_names)];
    if (flags.source != NULL)
        settings.sending.source = node_of("--source-id", flags.source);
    for (size_t i = 0; flags.destinations != NULL && flags.destinations[i] != NULL; i++) {
        if (i == MAX_DESTINATIONS)
            cli_misuse("there may be %d destinations", MAX_DESTINATIONS);
        settings.destinations[i] = node_of("--destination", flags.destinations[i]);
        settings.destination_count = i + 1;
    }
    return settings;
}

void destination_open(void)
{
    const char *path = flags.capture != NULL ? flags.capture : flags.octets;

    if (flags.capture != NULL && flags.octets != NULL)
        cli_misuse("-o and -w cannot be used together");
    if (flags.capture == NULL &&
        (flags.loss != NULL || flags.duplicate != NULL || flags.reorder != NULL))
        cli_misuse("--loss, --duplicate and --reorder go with -w");
    if (flags.s5066 && (flags.capture == NULL || flags.port != NULL))
        cli_misuse("--s5066 goes with -w, and without --port");
    if ((path == NULL || strcmp(path, "-") == 0) && isatty(STDOUT_FILENO))
        cli_misuse("octets are not written to a terminal; use -o FILE, or pipe them to impdump");
    destination_link(&link_defaults);
    redirect_begin(path != NULL ? path : "-");
}

static transmitter *capture(void)
{
    if (!sending)
        sender = transmitter_new(&settings, output_buffer());
    sending = true;
    sender.writer.radio.is_used = flags.s5066;
    return &sender;
}

void destination_put(elem_octets data)
{
    if (flags.capture == NULL)
        append_octets(output_buffer(), data);
    else if (!transmit_any(capture(), data))
        cli_refuse(TOO_MANY_PDUS, data.size);
    output_pace();
}

void destination_put_result(const build_result *built)
{
    if (built->datagrams->len == 0)
        destination_put(octets_of_bytes(built->octets));
    else
        transmit_datagrams(capture(), octets_of_bytes(built->octets),
                           &g_array_index(built->datagrams, span, 0), built->datagrams->len);
}

void destination_close(void)
{
    if (flags.capture != NULL)
        connection_close(capture());
    redirect_commit();
}
