#include "impfuzz/subject.h"

#include "base/text.h"
#include "impfuzz/process.h"
#include "lib/cli/cli.h"
#include "lib/cli/system.h"

#include <glib/gstdio.h>

static struct {
    char *timeout, *memory;
    char **exceptions, **outputs, **statuses;
} flags;

static char *input_folder;

const GOptionEntry subject_options[] = {
    {"timeout", 0, 0, G_OPTION_ARG_STRING, &flags.timeout, "Seconds for one run or reply (2)", "S"},
    {"memory", 0, 0, G_OPTION_ARG_STRING, &flags.memory, "Resident memory for one run (2G)", "N"},
    {"allow-exception", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.exceptions,
     "This exception is a refusal, and no failure", "TYPE"},
    {"fail-on-output", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.outputs,
     "Output that matches is a failure", "REGEX"},
    {"fail-on-exit", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.statuses,
     "These statuses are failures, as 2,70-78", "LIST"},
    {0},
};

char **subject_split(int *argc, char **argv)
{
    for (int i = 1; i < *argc; i++) {
        if (strcmp(argv[i], "--") == 0) {
            argv[i] = NULL;
            *argc = i;
            return argv + i + 1;
        }
    }
    return argv + *argc;
}

uint64_t seconds_of(const char *option, const char *text, unsigned most)
{
    char *end = NULL;
    double seconds = g_ascii_strtod(text, &end);

    if (*end != '\0' || !(seconds >= 0.001 && seconds <= most))
        cli_misuse("%s takes seconds from 0.001 to %u, not '%s'", option, most, text);
    return (uint64_t)(seconds * G_USEC_PER_SEC);
}

static void read_statuses(subject *program, const char *list)
{
    char **items = g_strsplit(*list != '\0' ? list : ",", ",", 0);

    for (char **item = items; *item != NULL; item++) {
        elem_octets text = octets_of_string(*item);
        size_t dash = octets_find(text, 0, '-');
        uint64_t first;
        uint64_t last;

        if (!text_to_size(octets_at(text, (span){0, dash}), 0, UINT8_MAX, &first) ||
            !text_to_size(octets_from(text, dash < text.size ? dash + 1 : 0), first, UINT8_MAX,
                          &last))
            cli_misuse("--fail-on-exit takes statuses from 0 to 255, as 2,70-78, not '%s'", list);
        while (first <= last)
            program->failing_statuses[first++] = true;
    }
    g_strfreev(items);
}

static void read_criteria(subject *program)
{
    static char *none[] = {NULL};

    program->allowed_exceptions = flags.exceptions != NULL ? flags.exceptions : none;
    program->failing_outputs = g_ptr_array_new_with_free_func((GDestroyNotify)g_regex_unref);
    for (char **text = flags.outputs; text != NULL && *text != NULL; text++) {
        GError *error = NULL;
        GRegex *pattern = g_regex_new(*text, G_REGEX_RAW | G_REGEX_MULTILINE, 0, &error);

        if (pattern == NULL)
            cli_misuse("--fail-on-output: %s", error->message);
        g_ptr_array_add(program->failing_outputs, pattern);
    }
    for (char **list = flags.statuses; list != NULL && *list != NULL; list++)
        read_statuses(program, *list);
    if (!subject_has_command(program) &&
        (flags.exceptions != NULL || flags.outputs != NULL || flags.statuses != NULL))
        cli_misuse("--allow-exception and the --fail-on options need a command after --");
}

subject subject_new(char **command)
{
    char *found = command[0] != NULL ? g_find_program_in_path(command[0]) : NULL;
    bool missing = command[0] != NULL && found == NULL;
    subject program = {.command = command};

    g_free(found);
    if (missing)
        cli_fail("cannot run %s: there is no such program", command[0]);
    read_criteria(&program);
    program.timeout = seconds_of("--timeout", flags.timeout != NULL ? flags.timeout : "2", 86400);
    program.memory =
        cli_number("--memory", flags.memory != NULL ? flags.memory : "2G", 1 << 20, INT64_MAX);
    /* A process that leaves its group still comes back to this one when its parent dies. */
    system_adopt_orphans();
    cli_catch_interrupt();
    return program;
}

const char *subject_folder(void)
{
    if (input_folder == NULL)
        input_folder = g_dir_make_tmp("impfuzz-XXXXXX", NULL);
    if (input_folder == NULL)
        cli_fail("cannot make a temporary folder in %s", g_get_tmp_dir());
    return input_folder;
}

void subject_clear(subject *program)
{
    GDir *folder = input_folder != NULL ? g_dir_open(input_folder, 0, NULL) : NULL;

    process_kill_children();
    for (const char *name; folder != NULL && (name = g_dir_read_name(folder)) != NULL;) {
        char *path = g_build_filename(input_folder, name, NULL);

        g_unlink(path);
        g_free(path);
    }
    g_clear_pointer(&folder, g_dir_close);
    if (input_folder != NULL)
        g_rmdir(input_folder);
    g_clear_pointer(&input_folder, g_free);
    g_ptr_array_unref(program->failing_outputs);
}
