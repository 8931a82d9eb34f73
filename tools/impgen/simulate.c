/* impgen simulate: a network's traffic, and the truth about it. */
#include "impgen/commands.h"
#include "impgen/simulate/networks.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/output.h"
#include "lib/cli/redirect.h"
#include "lib/cli/typed_text.h"

#include <unistd.h>

static struct {
    char *capture, *truth, *seed;
    gboolean s5066;
} flags;

static const GOptionEntry options[] = {
    {"write-capture", 'w', 0, G_OPTION_ARG_FILENAME, &flags.capture,
     "Write the capture here (standard output)", "FILE"},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.capture, "The same", "FILE"},
    {"s5066", 0, 0, G_OPTION_ARG_NONE, &flags.s5066, "Write P_MUL over STANAG 5066, not UDP", NULL},
    {"truth", 0, 0, G_OPTION_ARG_FILENAME, &flags.truth,
     "Write the truth here (standard output, if free)", "FILE"},
    {"seed", 0, 0, G_OPTION_ARG_STRING, &flags.seed, "Fixes every random choice (0)", "N"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[SCENARIO]",
    .summary = "Runs a network of MPMs, MULE nodes or news hosts in virtual time. Writes a\n"
               "capture, and in JSON the truth about what was delivered to whom.",
    .examples = "Examples:\n"
                "  impgen simulate scenarios/emcon.ini --seed 7 -w radio.pcap > truth.json\n"
                "  impgen simulate scenarios/routing-loop.ini | impdump --report",
    .options = options,
    .has_limits = true,
};

static void write_result(const char *path, elem_octets data)
{
    redirect_begin(path);
    append_octets(output_buffer(), data);
    redirect_commit();
}

static void write_results(const world *w, const GString *capture, bool capture_is_piped)
{
    char *json = json_dumps(w->truth, JSON_INDENT(2) | JSON_ENSURE_ASCII);
    char *text = g_strconcat(json, "\n", NULL);

    if (flags.truth != NULL || !capture_is_piped)
        write_result(flags.truth != NULL ? flags.truth : "-", octets_of_string(text));
    write_result(capture_is_piped ? "-" : flags.capture, octets_of_buffer(capture));
    g_free(text);
    free(json);
}

static int run(const char *path, const scenario *plan, bool capture_is_piped)
{
    size_t limit = (size_t)cli_limit(ELEM_OPTION_MAX_SIZE);
    GString *capture = g_string_new(NULL);
    world w = world_new(plan, cli_number_or(0, "--seed", flags.seed, 0, INT64_MAX), capture);

    w.writer.radio.is_used = flags.s5066;

    bool finished = networks_run(&w, limit);
    bool fits = capture->len <= limit;

    if (!fits)
        cli_say("%s: the capture exceeds the limit of %zu octets (option --max-size)",
                input_name_of(path), limit);
    else if (!finished)
        cli_say("%s: the duration ended while the network was still at work", input_name_of(path));
    if (fits)
        write_results(&w, capture, capture_is_piped);
    world_clear(&w);
    buffer_free(capture);
    return fits ? EXIT_DONE : EXIT_FAULTY_INPUT;
}

int simulate_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);

    bool capture_is_piped = flags.capture == NULL || strcmp(flags.capture, "-") == 0;

    if (argc > 2)
        cli_misuse("name one scenario");
    if (capture_is_piped && (isatty(STDOUT_FILENO) || g_strcmp0(flags.truth, "-") == 0))
        cli_misuse("name a file for the capture with -w");

    const char *path = argc > 1 ? argv[1] : "-";
    GString *saved = input_load(path, (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));
    GString *text = typed_text_decode(octets_of_buffer(saved));
    scenario plan;
    char *fault = scenario_read(&plan, text);
    int status = fault == NULL ? run(path, &plan, capture_is_piped) : EXIT_FAULTY_INPUT;

    if (fault != NULL)
        cli_say("%s: %s", input_name_of(path), fault);
    g_free(fault);
    scenario_clear(&plan);
    buffer_free(text);
    buffer_free(saved);
    return status;
}
