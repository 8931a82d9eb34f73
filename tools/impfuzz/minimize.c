/* impfuzz minimize: shrinks a failing input, while it fails for the same cause. */
#include "impfuzz/cause.h"
#include "impfuzz/commands.h"
#include "impfuzz/mutate/shrink.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/redirect.h"

#include <unistd.h>

static char *output_path;

static const GOptionEntry options[] = {
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output_path,
     "Write the result here (standard output)", "FILE"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-o FILE INPUT [-- COMMAND [@@]]",
    .summary = "Shrinks a failing input, by its structure and then by octets.",
    .examples = "Examples:\n  impfuzz minimize -o small.imp findings/NAME/input -- ./decoder @@",
    .options = options,
    .more_options = {child_options},
};

typedef struct trial {
    subject program;
    char *cause;
} trial;

static bool fails_alike(elem_octets candidate, void *context)
{
    const trial *t = context;
    char *cause = cli_interrupted() ? NULL : cause_by_running(&t->program, candidate);
    bool alike = g_strcmp0(cause, t->cause) == 0;

    progress_show("trying %zu octets", candidate.size);
    g_free(cause);
    return alike;
}

int minimize_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);
    if (argc != 2)
        cli_misuse("name one input");
    if ((output_path == NULL || strcmp(output_path, "-") == 0) && isatty(STDOUT_FILENO))
        cli_misuse("octets are not written to a terminal; use -o FILE");
    redirect_begin(output_path != NULL ? output_path : "-");

    trial t = {.program = subject_new(command)};
    GString *data = input_load(argv[1], (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));
    size_t size = data->len;

    t.cause = cause_by_running(&t.program, octets_of_buffer(data));

    bool fails = t.cause != NULL;

    if (fails) {
        shrink(data, fails_alike, &t);
        append_octets(output_buffer(), octets_of_buffer(data));
        redirect_commit();
        cli_say("%s: from %zu octets to %zu", t.cause, size, data->len);
    } else {
        cli_say("%s does not make the command fail", argv[1]);
    }
    subject_clear(&t.program);
    g_free(t.cause);
    buffer_free(data);
    return fails ? EXIT_DONE : EXIT_TROUBLE;
}
