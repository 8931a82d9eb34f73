/* impfuzz: mutation that knows the formats, and a runner for any decoder. */
#include "impfuzz/commands.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/remote.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"

static int replay_command(int argc, char **argv)
{
    static const cli_syntax syntax = {
        .operands = "[FILE...]",
        .summary = "Decodes or sends inputs exactly as impfuzz run does when it has no command.",
        .examples = "Examples:\n  impfuzz replay findings/*/input",
        .options = remote_options,
    };

    cli_parse(&syntax, &argc, &argv);

    remote target = remote_new((gint64)2 * G_USEC_PER_SEC);
    const char *cause = NULL;

    for (int i = 1; cause == NULL && i < MAX(argc, 2); i++) {
        GString *data =
            input_load(i < argc ? argv[i] : "-", (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));

        if (target.address != NULL)
            cause = remote_send(&target, octets_of_buffer(data));
        else
            exercise(ELEM_KIND_UNKNOWN, octets_of_buffer(data));
        buffer_free(data);
    }
    remote_clear(&target);
    if (cause != NULL)
        cli_refuse("%s", cause);
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    static const cli_command commands[] = {
        {"mutate", "Write mutants as files", mutate_command},
        {"run", "Feed mutants to a decoder, and keep what makes it fail", run_command},
        {"minimize", "Shrink a failing input", minimize_command},
        {"replay", "Run libelem on a saved input", replay_command},
        {0},
    };
    static const cli_syntax syntax = {
        .operands = "COMMAND [ARGS...]",
        .summary = "Makes inputs that are wrong in one deep place and right everywhere else.",
        .examples = "Examples:\n"
                    "  impfuzz mutate --seed 1 --count 1000 -o mutants/\n"
                    "  impfuzz run --runs 10000 -o findings/ -- ./decoder @@\n"
                    "  impfuzz minimize -o small findings/NAME/input -- ./decoder @@",
    };

    cli_start("impfuzz");
    return cli_dispatch(&syntax, commands, argc, argv);
}
