#include "impfuzz/dry_run.h"

#include "impfuzz/exceptions.h"
#include "impfuzz/input_watch.h"
#include "impfuzz/mutate/exercise.h"
#include "impfuzz/outcome.h"
#include "impfuzz/pool.h"
#include "lib/cli/cli.h"

enum {
    MOST_TIMEOUTS = 5 /* before any seed is accepted; each more would only cost its time */
};

typedef struct seed_trial {
    mutant seed;
    bool is_valid;
    outcome result;
    quotation ending;
} seed_trial;

typedef struct dry_runs {
    campaign *whole;
    GPtrArray *trials; /* by seed, as far as they have been started */
    size_t timeouts;
    /* By whether libelem finds the seed valid. */
    size_t tried[2];
    size_t accepted[2];
} dry_runs;

static void free_trial(gpointer taken)
{
    seed_trial *trial = taken;

    mutant_clear(&trial->seed);
    outcome_clear(&trial->result);
    g_free(trial);
}

static bool next_seed(void *context, child_task *task)
{
    dry_runs *self = context;
    const campaign *c = self->whole;
    bool has_accepted = self->accepted[true] > 0;

    if (self->trials->len == corpus_size(c->inputs) ||
        !campaign_has_time(c, has_accepted || c->forced) ||
        (!has_accepted && !c->forced && self->timeouts >= MOST_TIMEOUTS))
        return false;

    seed_trial *trial = g_new0(seed_trial, 1);

    trial->seed = corpus_seed(c->inputs, self->trials->len);
    task->data = octets_of_buffer(trial->seed.data);
    task->context = trial;
    g_ptr_array_add(self->trials, trial);
    return true;
}

static void conclude_seed(void *context, const child_task *task, const child *run)
{
    dry_runs *self = context;
    const subject *program = &self->whole->program;
    guint index = 0;

    g_ptr_array_find(self->trials, task->context, &index);

    seed_trial *trial = self->trials->pdata[index];

    /* Accepting an empty seed proves nothing. If libelem is what is tested, it must not be run in
     * this process. */
    trial->is_valid = task->data.size > 0 && (!subject_has_command(program) ||
                                              verdict_accepts(exercise_judge(task->data, NULL)));
    trial->result = outcome_of(program, run, task->data);
    trial->ending = ending_of(run);
    self->tried[trial->is_valid]++;
    self->accepted[trial->is_valid] += trial->result.accepted;
    self->timeouts += run->end == ENDED_BY_TIMEOUT;
    self->whole->seeds_done++;
    campaign_show_progress(self->whole);
}

/* A command that never ran has no findings, though it may disagree with libelem or raise. */
static void save_failures(const dry_runs *self, bool may_never_have_run)
{
    for (guint i = 0; i < self->trials->len; i++) {
        const seed_trial *trial = self->trials->pdata[i];
        const outcome *result = &trial->result;

        if (result->cause == NULL ||
            (may_never_have_run &&
             (result->only_disagrees || exception_is_from_loading(result->transcript))))
            continue;
        findings_add(&self->whole->found, &(failure){.cause = result->cause,
                                                     .lineage = trial->seed.lineage->str,
                                                     .input = octets_of_buffer(trial->seed.data),
                                                     .transcript = result->transcript});
    }
}

static void give_up(const dry_runs *self)
{
    for (guint i = 0; i < self->trials->len; i++) {
        const seed_trial *trial = self->trials->pdata[i];

        if (trial->is_valid) {
            cli_say("the valid seed %s ended with %s", trial->seed.lineage->str,
                    trial->ending.text);
            campaign_give_up(self->whole, "the command accepts no valid seed",
                             trial->result.transcript);
            cli_say("it must exit with 0 for a valid input; --force goes on all the same");
            return;
        }
    }
}

/*
 * For a command that accepted every seed and was not seen to read one. If it printed something,
 * that is its usage, or a complaint whose status got lost. A silent one may have mapped its input.
 */
static bool stop_for_unread_input(const dry_runs *self)
{
    const GString *output = ((const seed_trial *)self->trials->pdata[0])->result.transcript;
    bool stops = output->len > 0 && !self->whole->forced;

    if (stops)
        campaign_give_up(self->whole, "the command exits with 0 without reading its input", output);
    else
        cli_say("the command was not seen to read its input");
    cli_say("the input is the file @@ or, without @@, standard input%s",
            stops ? "; --force goes on all the same" : "");
    return stops;
}

dry_verdict dry_run(campaign *c, size_t slots)
{
    dry_runs self = {.whole = c, .trials = g_ptr_array_new_with_free_func(free_trial)};
    input_watch watch = input_watch_begin(&c->program);

    pool_run(&c->program, slots, &(pool_work){next_seed, conclude_seed, &self});

    size_t accepted = self.accepted[true] + self.accepted[false];
    bool is_unread = input_watch_saw_nothing(&watch) && subject_has_command(&c->program);
    bool stops = !c->forced && self.tried[true] > 0 && self.accepted[true] == 0;

    save_failures(&self, stops);
    if (subject_has_command(&c->program))
        cli_say("dry run: it accepted %zu of %zu valid seeds, and %zu of %zu others",
                self.accepted[true], self.tried[true], self.accepted[false], self.tried[false]);
    if (stops)
        give_up(&self);
    else if (is_unread && accepted > 0 && accepted == self.trials->len)
        stops = stop_for_unread_input(&self);
    g_ptr_array_unref(self.trials);
    if (stops)
        return DRY_STOPPED;
    return c->forced || accepted > 0 ? DRY_PASSED : DRY_UNPROVEN;
}
