#include "impfuzz/outcome.h"

#include "impfuzz/layer_choice.h"
#include "impfuzz/misreading.h"
#include "impfuzz/mutate/exercise.h"
#include "lib/catalogue/catalogue.h"
#include "lib/catalogue/decoded_value.h"
#include "lib/catalogue/layers.h"
#include "lib/cli/cli.h"

#include <sys/wait.h>

static struct {
    gboolean compare, values;
} flags;

const GOptionEntry comparison_options[] = {
    {"compare", 0, 0, G_OPTION_ARG_NONE, &flags.compare,
     "Also report where it and libelem disagree", NULL},
    {"values", 0, 0, G_OPTION_ARG_NONE, &flags.values,
     "The same, and compare the JSON that it prints", NULL},
    {0},
};

void comparison_prepare(subject *program, bool is_server)
{
    flags.compare |= flags.values;
    if (flags.compare && (is_server || !subject_has_command(program)))
        cli_misuse("--%s needs a command after --, and no server",
                   flags.values ? "values" : "compare");
    program->prints_values = flags.values;
    layers_chosen();
}

static bool binds_decoder(const elem_field *diagnostic)
{
    const case_layer *home = layer_of_diagnostic(diagnostic);

    return verdict_of_diagnostic(diagnostic) == CASE_INVALID && home != NULL &&
           layer_is_chosen(octets_of_string(home->name));
}

/* With --layer, an input whose faults lie elsewhere or are only warnings may go either way. */
static char *disagreement(int exit_status, verdict ours)
{
    bool has_layers = layers_chosen()[0] != NULL;
    const elem_field *error = has_layers ? ours.sought : ours.error;

    if (exit_status != 0 && verdict_accepts(ours) && !(has_layers && ours.has_warning))
        return g_strdup_printf("refuses with status %d what libelem accepts", exit_status);
    if (exit_status == 0 && (error != NULL || ours.damaged_capture))
        return g_strdup_printf("accepts what libelem refuses: %s",
                               error != NULL ? error->name : "a damaged capture");
    return NULL;
}

/* Elements have their values whatever is wrong with the messages that they make up. */
static bool has_clear_value(verdict ours, elem_octets data)
{
    elem_octets elements = octets_of_string("elements");

    return (verdict_accepts(ours) && !ours.has_warning) ||
           (layers_chosen()[0] != NULL && layer_is_chosen(elements) &&
            decoded_value_suits(elements, data));
}

static void compare_value(outcome *result, const child *run, elem_octets data)
{
    const char *const *name = layers_chosen();

    while (*name != NULL && !decoded_value_suits(octets_of_string(*name), data))
        name++;

    json_t *expected = decoded_value(*name != NULL ? octets_of_string(*name) : NO_OCTETS, data);

    if (expected != NULL)
        result->cause = misreading_of(expected, run->output.text, result->transcript);
    if (result->cause != NULL)
        g_string_append_c(result->transcript, '\n');
    result->value_compared = expected != NULL;
    json_decref(expected);
}

outcome outcome_of(const subject *program, const child *run, elem_octets data)
{
    outcome result = {.cause = cause_of(program, run, data), .transcript = child_transcript(run)};

    result.accepted = result.cause == NULL && child_accepted(run);
    if (result.cause == NULL && flags.compare) {
        verdict ours = exercise_judge(data, binds_decoder);

        result.cause = disagreement(WEXITSTATUS(run->status), ours);
        if (flags.values && result.accepted && result.cause == NULL && has_clear_value(ours, data))
            compare_value(&result, run, data);
        result.only_disagrees = result.cause != NULL;
    }
    return result;
}

outcome outcome_by_running(const subject *program, elem_octets data)
{
    child run = {0};

    child_start(&run, program, &(child_task){.slot = SIZE_MAX, .data = data});
    while (!cli_interrupted() && child_wait(&run, 1, program) != 0)
        continue;

    outcome result = run.pid == 0 ? outcome_of(program, &run, data) : (outcome){0};

    child_clear(&run);
    return result;
}

void outcome_clear(outcome *result)
{
    g_free(result->cause);
    buffer_free(result->transcript);
}
