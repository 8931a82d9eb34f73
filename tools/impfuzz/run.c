/* impfuzz run: feeds mutants to a decoder. */
#include "impfuzz/commands.h"
#include "impfuzz/decoder_runs.h"
#include "impfuzz/layer_choice.h"
#include "impfuzz/outcome.h"
#include "impfuzz/pool.h"
#include "impfuzz/server/server_runs.h"
#include "impfuzz/tally.h"
#include "lib/cli/cli.h"

static struct {
    char *runs, *time, *folder, *jobs, *junit;
    gboolean force;
} flags;

static const GOptionEntry options[] = {
    {"runs", 0, 0, G_OPTION_ARG_STRING, &flags.runs, "How many mutants (10000; with --time, any)",
     "N"},
    {"time", 0, 0, G_OPTION_ARG_STRING, &flags.time, "Stop after so long", "SECONDS"},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.folder, "The folder for findings", "DIR"},
    {"jobs", 'j', 0, G_OPTION_ARG_STRING, &flags.jobs, "How many run at one time (1)", "N"},
    {"junit", 0, 0, G_OPTION_ARG_FILENAME, &flags.junit, "Also write the results as JUnit XML",
     "FILE"},
    {"force", 0, 0, G_OPTION_ARG_NONE, &flags.force, "Go on even if it accepts or answers nothing",
     NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-o DIR [INPUT...] [-- COMMAND [@@]]",
    .summary = "Feeds the inputs and then mutants to a command, as the file @@ or on standard\n"
               "input. Exit status 0 accepts one, and any other refuses it. A failure is a\n"
               "signal, an uncaught exception, a sanitizer's report or a limit exceeded.\n"
               "With --tcp or --udp it sends them to a server, which must go on answering; a\n"
               "command then starts that server. With none of these, it fuzzes libelem.",
    .examples = "Examples:\n"
                "  impfuzz run --time 60 -j 4 -o findings/ -- ./decoder @@\n"
                "  impfuzz run --kind imp --compare -o findings/ -- ./decoder\n"
                "  impfuzz run --tcp 127.0.0.1:4545 -o findings/ -- ./server --port 4545\n"
                "\n"
                "Exit status: 0 no failure, 1 a failure, 2 wrong usage or nothing was tested.",
    .options = options,
    .more_options = {corpus_options, layer_options, subject_options, comparison_options,
                     remote_options},
};

int run_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);

    junit report = junit_open(flags.junit);

    if (flags.folder == NULL)
        cli_misuse("name a folder with -o");

    size_t slots = pool_size(flags.jobs);
    campaign c = {
        .runs = cli_number_or(flags.time != NULL ? INT64_MAX : 10000, "--runs", flags.runs, 0,
                              INT64_MAX),
        .time = flags.time != NULL ? (gint64)seconds_of("--time", flags.time, INT32_MAX) : 0,
        .forced = flags.force,
        .inputs = corpus_load(argv + 1, (size_t)argc - 1),
        .endings = tally_new(),
        .trouble_output = g_string_new(NULL),
    };

    if (remote_is_named() && slots > 1)
        cli_misuse("a server is sent one input at a time, so -j does not go with --tcp or --udp");
    c.program = subject_new(command);
    comparison_prepare(&c.program, remote_is_named());

    char **replay =
        remote_is_named() ? server_replay_command(&c.program, c.forced) : g_strdupv(command);

    c.found = findings_new(flags.folder, replay);
    c.start = g_get_monotonic_time();
    if (remote_is_named())
        server_runs(&c);
    else
        decoder_runs(&c, slots);

    int status =
        campaign_conclude(&c, remote_is_named() ? "replies with" : "runs ended with", &report);

    junit_close(&report);
    subject_clear(&c.program);
    findings_clear(&c.found);
    corpus_free(c.inputs);
    g_strfreev(replay);
    g_array_unref(c.endings);
    buffer_free(c.trouble_output);
    return status;
}
