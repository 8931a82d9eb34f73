#include "lib/cli/cli.h"

#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/suggestion.h"

#include <inttypes.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_NAME = 64
};

static char *limit_texts[LIMIT_COUNT];
static volatile sig_atomic_t interrupted;
static volatile bool has_given_up;

void cli_start(const char *program)
{
    (void)setlocale(LC_CTYPE, "");
    g_set_prgname(program);
    /* A closed pipe or a full disk then shows as an error from write(). */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    progress_start();
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    char *text = g_strdup_vprintf(format, arguments);
    GString *line = g_string_append(g_string_new(g_get_prgname()), ": ");

    text_escape(line, octets_of_string(text), TEXT_DISPLAY);
    output_aside(g_string_append_c(line, '\n'));
    buffer_free(line);
    g_free(text);
}

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* What the callers hold when the program gives up is no leak, but may look like one. */
__attribute__((visibility("default"))) int __lsan_is_turned_off(void)
{
    return has_given_up;
}
#endif

void cli_give_up(int status)
{
    has_given_up = true;
    exit(status);
}

void cli_say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void cli_fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    cli_give_up(EXIT_TROUBLE);
}

void cli_refuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    cli_give_up(EXIT_FAULTY_INPUT);
}

void cli_misuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "Try '%s --help'.\n", g_get_prgname());
    cli_give_up(EXIT_TROUBLE);
}

uint64_t cli_number(const char *option, const char *text, uint64_t least, uint64_t most)
{
    uint64_t value;

    if (!text_to_size(octets_of_string(text), least, most, &value))
        cli_misuse("%s takes a number from %" PRIu64 " to %" PRIu64 ", not '%s'", option, least,
                   most, text);
    return value;
}

int cli_choice(const char *option, const char *text, const char *const *choices)
{
    int index = text_keyword(octets_of_string(text), choices);
    GString *list = g_string_new(NULL);

    for (size_t i = 0; choices[i] != NULL; i++)
        g_string_append(g_string_append(list, i == 0 ? "" : ", "), choices[i]);
    if (index < 0)
        cli_misuse("%s takes one of %s, not '%s'", option, list->str, text);
    buffer_free(list);
    return index;
}

uint64_t cli_limit(elem_option limit)
{
    const limit_info *info = &limit_table[limit];
    char option[MAX_NAME];

    g_snprintf(option, sizeof option, "--%s", info->flag);
    return limit_texts[limit] != NULL
               ? cli_number(option, limit_texts[limit], info->least, info->most)
               : info->initial;
}

void cli_apply_limits(elem_decoder *decoder)
{
    for (elem_option limit = 0; limit < (elem_option)LIMIT_COUNT; limit++)
        elem_decoder_set(decoder, limit, cli_limit(limit));
}

static _Noreturn void reject(const GError *error, const GArray *options)
{
    const char *dashes = strstr(error->message, " --");
    char *name = dashes != NULL ? g_strndup(dashes + 3, strcspn(dashes + 3, "=")) : g_strdup("");
    suggestion search = {.wanted = name};

    suggestion_consider(&search, "help");
    for (guint i = 0; i < options->len; i++)
        suggestion_consider(&search, g_array_index(options, GOptionEntry, i).long_name);
    g_free(name);
    if (error->code == G_OPTION_ERROR_UNKNOWN_OPTION && dashes != NULL && search.best != NULL)
        cli_misuse("%s; did you mean --%s?", error->message, search.best);
    cli_misuse("%s", error->message);
}

static void add_options(GArray *options, const GOptionEntry *table)
{
    for (; table != NULL && table->long_name != NULL; table++)
        g_array_append_vals(options, table, 1);
}

static const GOptionEntry *option_for(const GArray *options, const char *word)
{
    for (const GOptionEntry *option = &g_array_index(options, GOptionEntry, 0);
         word[0] == '-' && option->long_name != NULL; option++) {
        if (word[1] == '-' ? strcmp(word + 2, option->long_name) == 0
                           : word[1] != '\0' && word[1] == option->short_name)
            return option;
    }
    return NULL;
}

/* GLib does not take "-j4" as getopt does. The words last as long as the program. */
static void detach_values(const GArray *options, int *argc, char ***argv)
{
    static GPtrArray *words;
    static GStringChunk *letters;
    bool is_value = true; /* as the program's name is */
    bool ended = false;

    words = g_ptr_array_new();
    letters = g_string_chunk_new(1);
    for (char **word = *argv; word < *argv + *argc; word++) {
        const GOptionEntry *option = is_value || ended ? NULL : option_for(options, *word);

        ended |= !is_value && strcmp(*word, "--") == 0;
        is_value = option != NULL && option->arg != G_OPTION_ARG_NONE;
        if (is_value && (*word)[1] != '-' && (*word)[2] != '\0') {
            g_ptr_array_add(words, g_string_chunk_insert_len(letters, *word, 2));
            g_ptr_array_add(words, *word + 2);
            is_value = false;
        } else {
            g_ptr_array_add(words, *word);
        }
    }
    *argc = (int)words->len;
    g_ptr_array_add(words, NULL);
    *argv = (char **)words->pdata;
}

void cli_parse(const cli_syntax *syntax, int *argc, char ***argv)
{
    GOptionContext *context = g_option_context_new(syntax->operands);
    GArray *options = g_array_new(TRUE, FALSE, sizeof(GOptionEntry));
    GPtrArray *texts = g_ptr_array_new_with_free_func(g_free);
    gboolean version = FALSE;
    GOptionEntry entry = {"version", 0, 0, G_OPTION_ARG_NONE, &version, "Show the version", NULL};
    GError *error = NULL;

    add_options(options, syntax->options);
    for (size_t i = 0; i < G_N_ELEMENTS(syntax->more_options); i++)
        add_options(options, syntax->more_options[i]);
    for (size_t i = 0; syntax->has_limits && i < LIMIT_COUNT; i++) {
        const limit_info *limit = &limit_table[i];
        bool large = limit->initial >> 20 != 0;
        char *help =
            g_strdup_printf("%s (%" PRIu64 "%s)", limit->title,
                            large ? limit->initial >> 20 : limit->initial, large ? "M" : "");
        GOptionEntry option = {limit->flag, 0, 0, G_OPTION_ARG_STRING, &limit_texts[i], help, "N"};

        g_ptr_array_add(texts, help);
        g_array_append_val(options, option);
    }
    g_array_append_val(options, entry);
    g_option_context_add_main_entries(context, &g_array_index(options, GOptionEntry, 0), NULL);
    g_option_context_set_summary(context, syntax->summary);
    g_option_context_set_description(context, syntax->examples);
    detach_values(options, argc, argv);
    if (!g_option_context_parse(context, argc, argv, &error))
        reject(error, options);
    /* GLib leaves "--" in place if an operand after it begins with a dash. */
    for (int i = 1; i < *argc; i++) {
        if (strcmp((*argv)[i], "--") == 0) {
            memmove(*argv + i, *argv + i + 1, (size_t)(*argc - i) * sizeof **argv);
            (*argc)--;
            break;
        }
    }
    g_option_context_free(context);
    g_array_unref(options);
    g_ptr_array_unref(texts);
    if (version) {
        g_string_append_printf(output_buffer(), "%.*s (elem) %s\n",
                               (int)strcspn(g_get_prgname(), " "), g_get_prgname(), elem_version());
        output_flush();
        exit(EXIT_DONE);
    }
}

int cli_dispatch(const cli_syntax *syntax, const cli_command *commands, int argc, char **argv)
{
    suggestion search = {.wanted = argc > 1 ? argv[1] : ""};
    static GString *summary;
    cli_syntax listed = *syntax;

    summary =
        g_string_append(g_string_new(syntax->summary), "\n\nCommands, each with its own --help:");
    for (const cli_command *command = commands; command->name != NULL; command++) {
        if (strcmp(command->name, search.wanted) == 0) {
            char *name = g_strjoin(" ", g_get_prgname(), command->name, NULL);

            g_set_prgname(name);
            g_free(name);
            return command->run(argc - 1, argv + 1);
        }
        suggestion_consider(&search, command->name);
        g_string_append_printf(summary, "\n  %-10s%s", command->name, command->summary);
    }
    if (argc > 1 && argv[1][0] != '-' && search.best != NULL)
        cli_misuse("there is no command '%s'; did you mean %s?", argv[1], search.best);
    if (argc > 1 && argv[1][0] != '-')
        cli_misuse("there is no command '%s'", argv[1]);
    listed.summary = summary->str;
    cli_parse(&listed, &argc, &argv);
    cli_misuse("name a command");
}

static void on_interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

void cli_catch_interrupt(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND};

    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void cli_forget_interrupt(void)
{
    (void)signal(SIGINT, SIG_DFL);
    (void)signal(SIGTERM, SIG_DFL);
    interrupted = 0;
}

bool cli_interrupted(void)
{
    return interrupted != 0;
}
