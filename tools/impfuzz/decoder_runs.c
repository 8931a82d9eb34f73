#include "impfuzz/decoder_runs.h"

#include "impfuzz/dry_run.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/outcome.h"
#include "impfuzz/pool.h"
#include "impfuzz/tally.h"
#include "lib/cli/cli.h"

#include <inttypes.h>

enum {
    BATCH = 200 /* mutants that libelem decodes in one process */
};

/* The mutants [first, end) that one slot has yet to run. */
typedef struct job {
    const corpus *inputs;
    uint64_t first;
    uint64_t end;
    bool together; /* in one process, until that fails; then one by one, to find which it was */
    char *doubt;   /* how they ended together, until one of them fails alone */
    mutant input;
} job;

typedef struct mutant_runs {
    campaign *whole;
    job *jobs;
    uint64_t given;
    uint64_t values_compared;
    uint64_t outputs_cut;
    GString *latest_output;
} mutant_runs;

static void run_together(const void *context)
{
    const job *batch = context;

    for (uint64_t number = batch->first; number < batch->end; number++) {
        mutant made = corpus_mutant(batch->inputs, number);

        exercise(ELEM_KIND_UNKNOWN, octets_of_buffer(made.data));
        mutant_clear(&made);
    }
}

/* A batch that has failed is gone through even if the time is up. */
static bool next_mutant(void *context, child_task *task)
{
    mutant_runs *self = context;
    const campaign *c = self->whole;
    job *work = &self->jobs[task->slot];

    if (work->first == work->end && campaign_has_time(c, false)) {
        work->inputs = c->inputs;
        work->together = !subject_has_command(&c->program);
        work->first = self->given + 1;
        self->given = MIN(c->runs, self->given + (work->together ? BATCH : 1));
        work->end = self->given + 1;
    }
    if (work->first == work->end)
        return false;
    mutant_clear(&work->input);
    work->input = corpus_mutant(work->inputs, work->first);
    task->data = octets_of_buffer(work->input.data);
    task->is_long = work->together;
    task->work = work->together ? run_together : NULL;
    task->context = work;
    return true;
}

static void conclude_one(mutant_runs *self, job *work, const child *run)
{
    campaign *c = self->whole;
    elem_octets data = octets_of_buffer(work->input.data);
    outcome result = outcome_of(&c->program, run, data);

    if (result.cause != NULL) {
        g_clear_pointer(&work->doubt, g_free);
        findings_add(&c->found, &(failure){.cause = result.cause,
                                           .run = work->first,
                                           .lineage = work->input.lineage->str,
                                           .input = data,
                                           .transcript = result.transcript});
    }
    if (subject_has_command(&c->program))
        tally_add(c->endings, ending_of(run).text);
    c->accepted += result.accepted;
    c->done++;
    work->first++;
    self->values_compared += result.value_compared;
    self->outputs_cut += run->is_cut;
    buffer_set(self->latest_output, octets_of_buffer(result.transcript));
    outcome_clear(&result);
}

static void conclude_mutant(void *context, const child_task *task, const child *run)
{
    mutant_runs *self = context;
    job *work = &self->jobs[task->slot];

    if (!work->together) {
        conclude_one(self, work, run);
    } else if (child_accepted(run) && run->output.text->len + run->errors.text->len == 0) {
        self->whole->done += work->end - work->first;
        work->first = work->end;
    } else {
        work->doubt =
            g_strdup_printf("mutants %" PRIu64 " to %" PRIu64 " failed in one process (%s)",
                            work->first, work->end - 1, ending_of(run).text);
    }
    if (work->doubt != NULL && work->first == work->end) {
        cli_say("%s, but each passed alone", work->doubt);
        g_clear_pointer(&work->doubt, g_free);
    }
    work->together = false;
    campaign_show_progress(self->whole);
}

void decoder_runs(campaign *c, size_t slots)
{
    dry_verdict dry = dry_run(c, slots);

    if (dry == DRY_STOPPED)
        return;

    mutant_runs self = {
        .whole = c, .jobs = g_new0(job, slots), .latest_output = g_string_new(NULL)};

    c->mutants_start = g_get_monotonic_time();
    pool_run(&c->program, slots, &(pool_work){next_mutant, conclude_mutant, &self});
    if (dry == DRY_UNPROVEN && c->accepted == 0 && c->done + c->seeds_done > 0)
        campaign_give_up(c,
                         "the command accepted nothing, and no seed is valid; add one, or --force",
                         self.latest_output);
    if (c->done > 0 && c->accepted == c->done && subject_has_command(&c->program))
        cli_say("the command refused nothing; in a script, a pipe or || can hide its status");
    if (c->program.prints_values && c->done > 0)
        cli_say("values were compared for %" PRIu64 " of the %" PRIu64 " mutants that it accepted",
                self.values_compared, c->accepted);
    if (c->program.prints_values && c->done > 0 && self.values_compared == 0 && !c->forced)
        campaign_give_up(c, "no mutant had a value to compare", NULL);
    if (self.outputs_cut > 0)
        cli_say("%" PRIu64 " runs printed so much that only its start and end were searched",
                self.outputs_cut);
    for (size_t i = 0; i < slots; i++) {
        mutant_clear(&self.jobs[i].input);
        g_free(self.jobs[i].doubt);
    }
    g_free(self.jobs);
    buffer_free(self.latest_output);
}
