/* impfuzz minimize: shrinks a failing input, while it fails for the same cause. */
#include "impfuzz/commands.h"
#include "impfuzz/layer_choice.h"
#include "impfuzz/mutate/shrink.h"
#include "impfuzz/outcome.h"
#include "impfuzz/sequence.h"
#include "impfuzz/server/server.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/redirect.h"
#include "lib/cli/save.h"

#include <unistd.h>

static char *output_path;

static const GOptionEntry options[] = {
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output_path,
     "Write the result here (standard output)", "FILE"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-o FILE INPUT [-- COMMAND [@@]]",
    .summary = "Shrinks a failing input, by its structure and then by octets. With --tcp or\n"
               "--udp it shrinks the sequence of a finding into the folder -o, and the command\n"
               "starts the server anew for each trial.",
    .examples = "Examples:\n"
                "  impfuzz minimize -o small.imp findings/NAME/input -- ./decoder @@\n"
                "  impfuzz minimize --tcp 127.0.0.1:4545 -o small/ findings/NAME -- ./server",
    .options = options,
    .more_options = {layer_options, subject_options, comparison_options, remote_options},
};

typedef struct trial {
    const subject *program;
    server *target;
    char *cause;
} trial;

static bool fails_alike(elem_octets candidate, void *context)
{
    const trial *t = context;
    outcome result = {0};

    if (!cli_interrupted())
        result = outcome_by_running(t->program, candidate);

    bool alike = g_strcmp0(result.cause, t->cause) == 0;

    progress_show("trying %zu octets", candidate.size);
    outcome_clear(&result);
    return alike;
}

static bool minimize_input(const subject *program, const GPtrArray *inputs)
{
    if (inputs->len != 1)
        cli_misuse("a sequence of inputs needs --tcp or --udp");
    if ((output_path == NULL || strcmp(output_path, "-") == 0) && isatty(STDOUT_FILENO))
        cli_misuse("octets are not written to a terminal; use -o FILE");
    redirect_begin(output_path != NULL ? output_path : "-");

    GString *data = inputs->pdata[0];
    size_t size = data->len;
    outcome first = outcome_by_running(program, octets_of_buffer(data));
    bool fails = first.cause != NULL;

    if (fails) {
        shrink(data, fails_alike, &(trial){.program = program, .cause = first.cause});
        append_octets(output_buffer(), octets_of_buffer(data));
        redirect_commit();
        cli_say("%s: from %zu octets to %zu", first.cause, size, data->len);
    }
    outcome_clear(&first);
    return fails;
}

static size_t size_of(const GPtrArray *inputs)
{
    size_t size = 0;

    for (guint i = 0; i < inputs->len; i++)
        size += ((const GString *)inputs->pdata[i])->len;
    return size;
}

/* Exits if the server does not start. */
static char *try_anew(server *target, const GPtrArray *inputs, guint *tried)
{
    const char *trouble = cli_interrupted() ? NULL : server_start(target);

    if (trouble != NULL && !cli_interrupted()) {
        transcript_show(server_transcript(target));
        server_clear(target);
        cli_fail("%s", trouble);
    }
    return server_try_all(target, inputs, tried);
}

/* What is shrunk must still be something that replay sends as it is. */
static bool is_sendable(const server *target, const GPtrArray *inputs)
{
    bool sendable = true;

    for (guint i = 0; sendable && i < inputs->len; i++) {
        GString *copy = buffer_of(octets_of_buffer(inputs->pdata[i]));

        sendable = remote_adapt(copy, &target->link) && g_string_equal(copy, inputs->pdata[i]);
        buffer_free(copy);
    }
    return sendable;
}

static bool sequence_fails_alike(const GPtrArray *candidate, void *context)
{
    const trial *t = context;
    guint tried;
    char *cause = is_sendable(t->target, candidate) ? try_anew(t->target, candidate, &tried) : NULL;
    bool alike = g_strcmp0(cause, t->cause) == 0;

    progress_show("trying %u inputs of %zu octets", candidate->len, size_of(candidate));
    g_free(cause);
    return alike;
}

static bool minimize_sequence(const subject *program, GPtrArray *inputs)
{
    if (!subject_has_command(program))
        cli_misuse("each trial needs a new server, so give the command that starts it after --");
    if (output_path == NULL || strcmp(output_path, "-") == 0)
        cli_misuse("name a folder for the sequence with -o");

    server target = server_new(program);

    server_adapt_all(&target, inputs);

    guint count = inputs->len;
    size_t size = size_of(inputs);
    guint tried;
    trial t = {program, &target, try_anew(&target, inputs, &tried)};
    bool fails = t.cause != NULL;

    if (fails) {
        g_ptr_array_set_size(inputs, (gint)tried);
        save_make_folder(output_path);
        sequence_shrink(inputs, sequence_fails_alike, &t);
        sequence_save(inputs, output_path);
        cli_say("%s: from %u inputs of %zu octets to %u of %zu", t.cause, count, size, inputs->len,
                size_of(inputs));
    }
    g_free(t.cause);
    server_clear(&target);
    return fails;
}

/* For a server, a finding's last input stands for all that led to it. */
static GPtrArray *load_inputs(char *path)
{
    char *folder = g_path_get_dirname(path);
    char *name = g_path_get_basename(path);
    char *sequence = g_build_filename(folder, SEQUENCE_FOLDER, NULL);
    bool has_more = remote_is_named() && strcmp(name, "input") == 0 &&
                    g_file_test(sequence, G_FILE_TEST_IS_DIR);
    GPtrArray *inputs = sequence_load(has_more ? &sequence : &path, 1);

    g_free(sequence);
    g_free(name);
    g_free(folder);
    return inputs;
}

int minimize_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);
    if (argc != 2)
        cli_misuse("name one input");

    subject program = subject_new(command);
    GPtrArray *inputs = load_inputs(argv[1]);

    comparison_prepare(&program, remote_is_named());

    bool fails =
        remote_is_named() ? minimize_sequence(&program, inputs) : minimize_input(&program, inputs);

    if (cli_interrupted())
        cli_say("interrupted%s", fails ? "; the result may shrink further" : "");
    else if (!fails)
        cli_say("%s does not make the command fail", argv[1]);
    subject_clear(&program);
    g_ptr_array_unref(inputs);
    return fails ? EXIT_DONE : EXIT_TROUBLE;
}
