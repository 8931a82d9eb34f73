/* impfuzz run: feeds mutants to a decoder. */
#include "impfuzz/cause.h"
#include "impfuzz/commands.h"
#include "impfuzz/findings.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/remote.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"

#include <inttypes.h>

enum {
    BATCH = 200, /* mutants that libelem decodes in one process */
    MAX_JOBS = 256,
    UNSUITED_RUN =
        1000 /* mutants in a row, after which it takes the inputs to be of the wrong kind */
};

static struct {
    char *runs, *folder, *jobs;
} flags;

static const GOptionEntry options[] = {
    {"runs", 0, 0, G_OPTION_ARG_STRING, &flags.runs, "How many mutants (10000)", "N"},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.folder, "The folder for findings", "DIR"},
    {"jobs", 'j', 0, G_OPTION_ARG_STRING, &flags.jobs, "How many run at one time (1)", "N"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-o DIR [INPUT...] [-- COMMAND [@@]]",
    .summary = "Feeds mutants to a command, as the file @@ or on standard input. A failure is a\n"
               "signal, a sanitizer's report or a passed limit, and not a non-zero exit.\n"
               "With --tcp or --udp it sends them, and a failure is that the port closes. With\n"
               "none of these, it fuzzes libelem.",
    .examples = "Examples:\n"
                "  impfuzz run --runs 50000 -j 4 -o findings/ -- ./decoder @@\n"
                "  impfuzz run --kind imp --compare -o findings/ -- ./decoder\n"
                "\n"
                "Exit status: 0 no failure, 1 a failure was found, 2 wrong usage.",
    .options = options,
    .more_options = {corpus_options, child_options, remote_options},
};

/* The mutants [first, end) that one slot has yet to run. */
typedef struct job {
    const corpus *inputs;
    uint64_t first;
    uint64_t end;
    bool together; /* in one process, until that fails; then one by one, to find which it was */
    mutant input;
} job;

typedef struct campaign {
    subject program;
    findings found;
    uint64_t runs;
    uint64_t given;
    uint64_t done;
} campaign;

static void run_together(const void *context)
{
    const job *batch = context;

    for (uint64_t number = batch->first; number < batch->end; number++) {
        mutant made = corpus_mutant(batch->inputs, number);

        exercise(ELEM_KIND_UNKNOWN, octets_of_buffer(made.data));
        mutant_clear(&made);
    }
}

static void start_next(campaign *c, job *work, child *run, size_t slot)
{
    if (work->first == work->end) {
        work->together = c->program.command[0] == NULL;
        work->first = c->given + 1;
        c->given = MIN(c->runs, c->given + (work->together ? BATCH : 1));
        work->end = c->given + 1;
    }
    if (work->first == work->end)
        return;
    mutant_clear(&work->input);
    work->input = corpus_mutant(work->inputs, work->first);
    child_start(run, &c->program, slot, octets_of_buffer(work->input.data),
                work->together ? run_together : NULL, work);
}

static void conclude(campaign *c, job *work, const child *run)
{
    if (work->together) {
        work->together = false;
        if (run->status == 0 && run->text->len == 0) {
            c->done += work->end - work->first;
            work->first = work->end;
        }
        return;
    }

    char *cause = cause_of(&c->program, run, octets_of_buffer(work->input.data));

    if (cause != NULL && !cli_interrupted())
        findings_add(&c->found, cause, work->first, &work->input, run->text);
    g_free(cause);
    work->first++;
    c->done++;
}

static quotation status_of(const campaign *c, gint64 start)
{
    quotation status;

    g_snprintf(status.text, sizeof status.text,
               "%" PRIu64 " runs, %.0f a second; failures: %" PRIu64 ", findings: %u", c->done,
               (double)c->done * G_USEC_PER_SEC / (double)(g_get_monotonic_time() - start + 1),
               c->found.failures, g_hash_table_size(c->found.causes));
    return status;
}

static void carry_out(campaign *c, const corpus *inputs, size_t slots)
{
    job *jobs = g_new0(job, slots);
    child *runs = g_new0(child, slots);
    gint64 start = g_get_monotonic_time();

    for (size_t i = 0; i < slots; i++) {
        jobs[i].inputs = inputs;
        start_next(c, &jobs[i], &runs[i], i);
    }
    while (c->done < c->runs && !cli_interrupted()) {
        size_t ended = child_wait(runs, slots, &c->program);

        if (ended < slots) {
            conclude(c, &jobs[ended], &runs[ended]);
            start_next(c, &jobs[ended], &runs[ended], ended);
        }
        progress_show("%s", status_of(c, start).text);
    }
    for (size_t i = 0; i < slots; i++) {
        child_clear(&runs[i]);
        mutant_clear(&jobs[i].input);
    }
    g_free(runs);
    g_free(jobs);
    cli_say("%s", status_of(c, start).text);
}

/* It stops at the first failure, since nothing is left to test then. */
static void carry_out_remotely(campaign *c, const corpus *inputs, const remote *target)
{
    gint64 start = g_get_monotonic_time();
    const char *cause = remote_send(target, NO_OCTETS);
    GString *no_output = g_string_new(NULL);
    uint64_t unsuited = 0;

    if (cause != NULL)
        cli_fail("%s, before anything was sent to it", cause);
    while (c->done < c->runs && cause == NULL && unsuited < UNSUITED_RUN && !cli_interrupted()) {
        mutant made = corpus_mutant(inputs, ++c->given);

        unsuited = remote_takes(target, octets_of_buffer(made.data)) ? 0 : unsuited + 1;
        if (unsuited == 0) {
            cause = remote_send(target, octets_of_buffer(made.data));
            c->done++;
        }
        if (cause != NULL && !cli_interrupted())
            findings_add(&c->found, cause, c->given, &made, no_output);
        mutant_clear(&made);
        progress_show("%s", status_of(c, start).text);
    }
    buffer_free(no_output);
    if (unsuited == UNSUITED_RUN)
        cli_fail(
            "the inputs have nothing to send: --tcp takes bags, and --udp takes P_MUL messages");
    cli_say("%s", status_of(c, start).text);
}

int run_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);
    if (flags.folder == NULL)
        cli_misuse("name a folder with -o");

    size_t slots = (size_t)cli_number_or(1, "-j", flags.jobs, 1, MAX_JOBS);
    campaign c = {.runs = cli_number_or(10000, "--runs", flags.runs, 0, INT64_MAX)};
    corpus *inputs = corpus_load(argv + 1, (size_t)argc - 1);

    c.program = subject_new(command);
    c.found = findings_new(flags.folder, &c.program);

    remote target = remote_new((gint64)c.program.timeout);

    if (target.address == NULL) {
        carry_out(&c, inputs, slots);
    } else if (command[0] == NULL && slots == 1) {
        c.program.command = target.replay;
        carry_out_remotely(&c, inputs, &target);
    } else {
        cli_misuse("--tcp and --udp take the place of a command, and of -j");
    }
    remote_clear(&target);
    subject_clear(&c.program);
    findings_clear(&c.found);
    corpus_free(inputs);
    return c.found.failures > 0 ? EXIT_FAULTY_INPUT : EXIT_DONE;
}
