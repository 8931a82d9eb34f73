/* impfuzz: mutation that knows the formats, and a runner for any decoder. */
#include "impfuzz/commands.h"
#include "lib/cli/cli.h"

int main(int argc, char **argv)
{
    static const cli_command commands[] = {
        {"mutate", "Write mutants as files", mutate_command},
        {"run", "Feed mutants to a decoder, and keep what makes it fail", run_command},
        {"minimize", "Shrink a failing input", minimize_command},
        {"replay", "Run a saved input again", replay_command},
        {"conform", "Check a decoder against the catalogue of edge cases", conform_command},
        {0},
    };
    static const cli_syntax syntax = {
        .operands = "COMMAND [ARGS...]",
        .summary = "Makes inputs that are wrong in one deep place and right everywhere else.",
        .examples = "Examples:\n"
                    "  impfuzz mutate --seed 1 --count 1000 -o mutants/\n"
                    "  impfuzz run --runs 10000 -o findings/ -- ./decoder @@\n"
                    "  impfuzz minimize -o small findings/NAME/input -- ./decoder @@\n"
                    "  impfuzz conform --layer elements -- ./decoder @@",
    };

    cli_start("impfuzz");
    return cli_dispatch(&syntax, commands, argc, argv);
}
