#include "impfuzz/cause.h"

#include "base/text.h"
#include "impfuzz/exceptions.h"
#include "lib/cli/system.h"

#include <sys/wait.h>

enum {
    SHELL_SIGNAL_BASE = 128
};

/* Each gives the kind of fault, and its place, from some sanitizer's report. */
static const char *const report_patterns[] = {
    "(AddressSanitizer: stack-overflow)()",
    "([^\\s/]+:\\d+):\\d+: (runtime error)",
    "(LeakSanitizer): detected (memory leaks)",
    /* The first frame that is neither the sanitizer's nor the C library's. */
    ("(?s)(?:ERROR|WARNING): (\\w+Sanitizer: [\\w-]+).*?\\n +#\\d+ (?:0x\\w+ )?(in "
     "(?!__|mem|str|operator|printf|malloc|calloc|realloc|free)\\S+)"),
    "(?:ERROR|WARNING): (\\w+Sanitizer: [\\w-]+)()",
};

static char *sanitizer_cause(const GString *text)
{
    char *cause = NULL;

    if (memmem(text->str, text->len, "Sanitizer", 9) == NULL &&
        memmem(text->str, text->len, "runtime error", 13) == NULL)
        return NULL;
    for (size_t i = 0; cause == NULL && i < G_N_ELEMENTS(report_patterns); i++) {
        GRegex *pattern = g_regex_new(report_patterns[i], G_REGEX_RAW, 0, NULL);
        GMatchInfo *match;

        if (g_regex_match_full(pattern, text->str, (gssize)text->len, 0, 0, &match, NULL))
            cause = g_strchomp(g_match_info_expand_references(match, "\\1 \\2", NULL));
        g_match_info_free(match);
        g_regex_unref(pattern);
    }
    return cause;
}

static char *signal_cause(const subject *program, const child *run, const GString *text,
                          elem_octets data)
{
    int number = WTERMSIG(run->status);
    /* abort() is always at one place in the C library, but an assertion names its own. */
    bool has_site = number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL;
    char *site = has_site && !run->is_server ? child_locate(program, data, number) : NULL;
    GRegex *pattern =
        g_regex_new("([^\\s/:]+:\\d+):.*[Aa]ssert|stack smashing|broke its promise that .*",
                    G_REGEX_RAW, 0, NULL);
    GMatchInfo *match;

    if (g_regex_match_full(pattern, text->str, (gssize)text->len, 0, 0, &match, NULL) &&
        site == NULL)
        site = g_match_info_fetch(match, g_match_info_get_match_count(match) - 1);

    char *cause = g_strdup_printf("%s%s%s", ending_of(run).text, site != NULL ? " " : "",
                                  site != NULL ? site : "");

    g_match_info_free(match);
    g_regex_unref(pattern);
    g_free(site);
    return cause;
}

/* A script that runs the decoder turns its crash into such a status. */
static bool is_relayed_signal(int status)
{
    int number = status - SHELL_SIGNAL_BASE;

    return number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL ||
           number == SIGABRT;
}

/* A shell tells of a crash in a pipe, or before ||, though its own status is 0 or 1 then. */
static char *shell_cause(const GString *text)
{
    static const struct {
        const char *name;
        const char *words;
    } signals[] = {{"SEGV", "Segmentation fault"},
                   {"BUS", "Bus error"},
                   {"FPE", "Floating point exception"},
                   {"ILL", "Illegal instruction"},
                   {"ABRT", "Aborted"}};

    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        const char *words = signals[i].words;

        if (memmem(text->str, text->len, words, strlen(words)) == NULL)
            continue;

        /* As dash and bash write it. */
        char *source = g_strdup_printf("^%s(?: \\(core dumped\\))?$|: +\\d+ %s ", words, words);
        GRegex *pattern = g_regex_new(source, G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL);
        bool matches = g_regex_match_full(pattern, text->str, (gssize)text->len, 0, 0, NULL, NULL);

        g_regex_unref(pattern);
        g_free(source);
        if (matches)
            return g_strdup_printf("a shell reports SIG%s", signals[i].name);
    }
    return NULL;
}

/* Both streams, without the colours and CRs that would hide a report from a pattern. */
static GString *plain_output(const child *run)
{
    const GString *streams[] = {run->output.text, run->errors.text};
    GString *plain = g_string_sized_new(streams[0]->len + streams[1]->len + 2);

    for (size_t i = 0; i < G_N_ELEMENTS(streams); i++) {
        const char *end = streams[i]->str + streams[i]->len;

        if (plain->len > 0 && plain->str[plain->len - 1] != '\n')
            g_string_append_c(plain, '\n');
        for (const char *p = streams[i]->str; p < end; p++) {
            size_t length = strcspn(p, "\033\r");

            append_octets(plain, octets_of(p, length));
            p += length;

            size_t digits = p[0] == '\033' && p[1] == '[' ? strspn(p + 2, "0123456789;") : 0;

            if (p[0] == '\033' && p[1] == '[' && p[2 + digits] == 'm')
                p += 2 + digits;
            else if (p < end && !(p[0] == '\r' && p[1] == '\n'))
                g_string_append_c(plain, *p);
        }
    }
    return plain;
}

static char *output_cause(const subject *program, const GString *text)
{
    for (guint i = 0; i < program->failing_outputs->len; i++) {
        const GRegex *pattern = program->failing_outputs->pdata[i];
        GError *error = NULL;
        bool matches =
            g_regex_match_full(pattern, text->str, (gssize)text->len, 0, 0, NULL, &error);
        bool gave_up = error != NULL;

        g_clear_error(&error);
        if (matches || gave_up)
            return g_strdup_printf(gave_up ? "the output is too much for %s"
                                           : "the output matches %s",
                                   g_regex_get_pattern(pattern));
    }
    return NULL;
}

char *cause_of(const subject *program, const child *run, elem_octets data)
{
    GString *text = plain_output(run);
    bool has_ended = run->pid == 0;
    char *cause = sanitizer_cause(text);

    if (cause == NULL)
        cause = exception_cause(text, program->allowed_exceptions);
    if (cause == NULL && has_ended && run->end != ENDED_BY_ITSELF)
        cause = g_strdup(ending_of(run).text);
    if (cause == NULL && has_ended && WIFSIGNALED(run->status))
        cause = signal_cause(program, run, text, data);
    if (cause == NULL)
        cause = output_cause(program, text);
    if (cause == NULL && has_ended && program->failing_statuses[WEXITSTATUS(run->status)])
        cause = g_strdup_printf("exit status %d", WEXITSTATUS(run->status));
    if (cause == NULL && has_ended && is_relayed_signal(WEXITSTATUS(run->status)))
        cause = g_strdup_printf("exit status %d, as a shell gives after SIG%s",
                                WEXITSTATUS(run->status),
                                system_signal_name(WEXITSTATUS(run->status) - SHELL_SIGNAL_BASE));
    if (cause == NULL)
        cause = shell_cause(text);
    buffer_free(text);
    return cause;
}

quotation ending_of(const child *run)
{
    quotation name;

    if (run->end != ENDED_BY_ITSELF)
        g_strlcpy(name.text, run->end == ENDED_BY_TIMEOUT ? "timeout" : "memory limit",
                  sizeof name.text);
    else if (WIFSIGNALED(run->status))
        g_snprintf(name.text, sizeof name.text, "SIG%s",
                   system_signal_name(WTERMSIG(run->status)) != NULL
                       ? system_signal_name(WTERMSIG(run->status))
                       : "NAL");
    else
        g_snprintf(name.text, sizeof name.text, "status %d", WEXITSTATUS(run->status));
    return name;
}
