/* impfuzz conform: gives a decoder the catalogue, and checks what it makes of each case. */
#include "impfuzz/cause.h"
#include "impfuzz/commands.h"
#include "impfuzz/conform_report.h"
#include "impfuzz/layer_choice.h"
#include "impfuzz/misreading.h"
#include "impfuzz/pool.h"
#include "lib/catalogue/decoded_value.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"

static struct {
    char *folder, *jobs, *junit;
    gboolean values;
} flags;

static const GOptionEntry options[] = {
    {"values", 0, 0, G_OPTION_ARG_NONE, &flags.values,
     "Compare the JSON that it prints for valid cases", NULL},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.folder,
     "The folder for missed cases (a temporary one)", "DIR"},
    {"jobs", 'j', 0, G_OPTION_ARG_STRING, &flags.jobs, "How many run at one time (1)", "N"},
    {"junit", 0, 0, G_OPTION_ARG_FILENAME, &flags.junit, "Also write the results as JUnit XML",
     "FILE"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-- COMMAND [@@]",
    .summary = "Gives a command each case of impgen's catalogue, as the file @@ or on standard\n"
               "input. It must exit with 0 for a valid case, and otherwise for an invalid one.\n"
               "A case that has only warnings, or only exceeds elem's limits, may go either way.",
    .examples = "Examples:\n"
                "  impfuzz conform -- impdump --check @@\n"
                "  impfuzz conform --layer elements,sharing --values -- python3 elements.py @@\n"
                "\n"
                "Exit status: 0 no case was missed, 1 one was, 2 wrong usage or interrupted.",
    .options = options,
    .more_options = {layer_options, subject_options},
};

typedef struct examination {
    subject program;
    GArray *results; /* a case_result for each chosen case */
    guint started;
    guint done;
    guint *in_slot; /* the index of each slot's case */
} examination;

static void clear_result(gpointer taken)
{
    case_result *result = taken;

    g_free(result->miss);
    buffer_free(result->file);
    buffer_free(result->transcript);
    buffer_free(result->value);
}

static bool next_case(void *context, child_task *task)
{
    examination *self = context;

    if (self->started == self->results->len)
        return false;

    case_result *result = &g_array_index(self->results, case_result, self->started);

    self->in_slot[task->slot] = self->started++;
    result->file = catalogue_file(result->entry);
    task->data = octets_of_buffer(result->file);
    task->is_long = result->entry->large;
    return true;
}

static void compare_value(case_result *result, const child *run)
{
    json_t *expected = decoded_value(result->entry->layer, octets_of_buffer(result->file));
    GString *detail = g_string_new(NULL);
    char *cause = expected != NULL ? misreading_of(expected, run->output.text, detail) : NULL;

    result->value_compared = expected != NULL;
    if (cause != NULL) {
        result->miss = g_strdup_printf("%s: %s", cause, detail->str);
        result->value = decoded_value_text(expected);
    }
    g_free(cause);
    buffer_free(detail);
    json_decref(expected);
}

/* A crash is neither of the two ways that any case may go. */
static void conclude_case(void *context, const child_task *task, const child *run)
{
    examination *self = context;
    case_result *result = &g_array_index(self->results, case_result, self->in_slot[task->slot]);
    char *cause = cause_of(&self->program, run, task->data);

    result->accepted = cause == NULL && child_accepted(run);
    if (cause != NULL)
        result->miss = g_strconcat("failed: ", cause, NULL);
    else if (result->verdict == CASE_VALID && !result->accepted)
        result->miss = g_strdup_printf("refused with %s, but it is valid", ending_of(run).text);
    else if (result->verdict == CASE_INVALID && result->accepted)
        result->miss = g_strdup("accepted, but it is invalid");
    else if (result->verdict == CASE_VALID && flags.values)
        compare_value(result, run);
    if (result->miss != NULL)
        result->transcript = child_transcript(run);
    else
        g_clear_pointer(&result->file, buffer_free);
    g_free(cause);
    progress_show("%u of %u cases", ++self->done, self->results->len);
}

static GArray *choose_cases(const GArray *cases)
{
    GArray *results = g_array_new(FALSE, FALSE, sizeof(case_result));

    g_array_set_clear_func(results, clear_result);
    for (guint i = 0; i < cases->len; i++) {
        const catalogue_case *entry = &g_array_index(cases, catalogue_case, i);
        case_result result = {.entry = entry, .verdict = catalogue_verdict(entry)};

        if (layer_is_chosen(entry->layer))
            g_array_append_val(results, result);
    }
    return results;
}

int conform_command(int argc, char **argv)
{
    char **command = subject_split(&argc, argv);

    cli_parse(&syntax, &argc, &argv);

    junit report = junit_open(flags.junit);
    size_t slots = pool_size(flags.jobs);

    layers_chosen();
    if (argc > 1 || command[0] == NULL)
        cli_misuse("give the command after --, and no file");

    GArray *cases = catalogue_list();
    examination self = {.program = subject_new(command),
                        .results = choose_cases(cases),
                        .in_slot = g_new0(guint, slots)};
    int status = EXIT_TROUBLE;

    self.program.prints_values = flags.values;
    pool_run(&self.program, slots, &(pool_work){next_case, conclude_case, &self});
    subject_clear(&self.program);
    progress_clear();
    if (self.done < self.results->len) {
        cli_say("interrupted after %u of %u cases", self.done, self.results->len);
        junit_add(&report, "impfuzz", "conform", JUNIT_ERROR, "interrupted", NO_OCTETS);
    } else {
        conform_settings settings = {flags.folder, flags.values, cases->len};

        status = conform_report(self.results, &settings, &report) ? EXIT_DONE : EXIT_FAULTY_INPUT;
    }
    junit_close(&report);
    g_free(self.in_slot);
    g_array_unref(self.results);
    g_array_unref(cases);
    return status;
}
