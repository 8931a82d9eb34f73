/* impgen random: valid, varied bags. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/random_bags.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"

#include <inttypes.h>

static char *count_text;

static const GOptionEntry options[] = {
    {"count", 0, 0, G_OPTION_ARG_STRING, &count_text, "How many bags (1)", "N"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "",
    .summary = "Writes valid bags with every operation, every element, and sharing.\n"
               "A seed gives the same octets on every machine.",
    .examples = "Examples:\n"
                "  impgen random --seed 7 --count 3 | impdump -T summary\n"
                "  impgen random --count 1000 --segment-size 100 -w bags.pcap",
    .options = options,
    .more_options = {sending_options, destination_options},
};

int random_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 1)
        cli_misuse("it takes no operand, but got '%s'", argv[1]);

    uint64_t count = cli_number_or(1, "--count", count_text, 0, UINT32_MAX);
    random_bags source = {.dice = rng_new(destination_seed(), 1)};

    destination_open();
    for (uint64_t i = 0; i < count; i++) {
        elem_writer *writer = elem_writer_new();

        random_write_bag(&source, writer);
        destination_put(elem_writer_octets(writer));
        elem_writer_free(writer);
        progress_show("%" PRIu64 " of %" PRIu64 " bags", i, count);
    }
    progress_clear();
    destination_close();
    return EXIT_DONE;
}
