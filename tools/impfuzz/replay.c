/* impfuzz replay: runs saved inputs again. */
#include "impfuzz/commands.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/sequence.h"
#include "impfuzz/server/server.h"
#include "lib/cli/cli.h"

static gboolean forced;

static const GOptionEntry options[] = {
    {"force", 0, 0, G_OPTION_ARG_NONE, &forced, "Pass even if the server never answers", NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[INPUT...] [-- SERVER]",
    .summary = "Has libelem decode inputs, or sends them to a server, as impfuzz run does.\n"
               "An input is a file, a folder of files or a finding.",
    .examples = "Examples:\n"
                "  impfuzz replay findings/*/input\n"
                "  impfuzz replay --tcp 127.0.0.1:4545 findings/NAME -- ./server --port 4545\n"
                "\n"
                "Exit status: 0 no failure, 1 a failure, 2 wrong usage or nothing was tested.",
    .options = options,
    .more_options = {subject_options, remote_options},
};

/* Takes the transcript. */
static int tell(int status, const char *text, GString *transcript)
{
    cli_say("%s", text);
    if (transcript->len > 0)
        transcript_show(transcript);
    buffer_free(transcript);
    return status;
}

static int send_to_server(const subject *program, GPtrArray *inputs)
{
    server target = server_new(program);
    int status = EXIT_DONE;
    guint tried = 0;

    server_adapt_all(&target, inputs);

    const char *trouble = server_start(&target);
    char *cause = trouble == NULL ? server_try_all(&target, inputs, &tried) : NULL;

    if (trouble == NULL && !forced)
        trouble = server_blindness(&target);
    if (cause != NULL) {
        cli_say("it failed at input %u of %u", tried, inputs->len);
        status = tell(EXIT_FAULTY_INPUT, cause, server_transcript(&target));
    } else if (trouble != NULL) {
        /* A server that someone else runs may be down from an earlier replay. */
        status = tell(subject_has_command(program) || tried > 0 ? EXIT_TROUBLE : EXIT_FAULTY_INPUT,
                      trouble, server_transcript(&target));
    }
    g_free(cause);
    server_clear(&target);
    return status;
}

static int decode_all(char **paths, size_t count)
{
    for (size_t i = 0; i < MAX(count, 1); i++) {
        GPtrArray *inputs = sequence_load(paths + i, MIN(count, 1));

        for (guint j = 0; j < inputs->len; j++)
            exercise(ELEM_KIND_UNKNOWN, octets_of_buffer(inputs->pdata[j]));
        g_ptr_array_unref(inputs);
    }
    return EXIT_DONE;
}

int replay_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);
    /* Taken as a file, a decoder would be read by libelem and seem to pass. */
    if (!remote_is_named() && command[0] != NULL && argc > 1)
        cli_misuse("a command here starts a server; for a decoder, use impfuzz run --runs 0");
    if (!remote_is_named())
        return argc > 1 ? decode_all(argv + 1, (size_t)argc - 1)
                        : decode_all(command, g_strv_length(command));

    GPtrArray *inputs = sequence_load(argv + 1, (size_t)argc - 1);
    subject program = subject_new(command);
    int status = send_to_server(&program, inputs);

    subject_clear(&program);
    g_ptr_array_unref(inputs);
    return status == EXIT_DONE && cli_interrupted() ? EXIT_TROUBLE : status;
}
