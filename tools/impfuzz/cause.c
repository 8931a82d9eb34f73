#include "impfuzz/cause.h"

#include "base/text.h"
#include "impfuzz/mutate/exercise.h"
#include "lib/cli/cli.h"

#include <sys/wait.h>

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

static char *signal_cause(const subject *program, const child *run, elem_octets data)
{
    int number = WTERMSIG(run->status);
    /* abort() is always at one place in the C library, but an assertion names its own. */
    bool has_site = number == SIGSEGV || number == SIGBUS || number == SIGFPE || number == SIGILL;
    char *site = has_site ? child_locate(program, data, number) : NULL;
    GRegex *pattern =
        g_regex_new("([^\\s/:]+:\\d+):.*[Aa]ssert|stack smashing|broke its promise that .*",
                    G_REGEX_RAW, 0, NULL);
    GMatchInfo *match;

    if (g_regex_match_full(pattern, run->text->str, (gssize)run->text->len, 0, 0, &match, NULL) &&
        site == NULL)
        site = g_match_info_fetch(match, g_match_info_get_match_count(match) - 1);

    char *cause =
        g_strdup_printf("SIG%s%s%s", sigabbrev_np(number) != NULL ? sigabbrev_np(number) : "NAL",
                        site != NULL ? " " : "", site != NULL ? site : "");

    g_match_info_free(match);
    g_regex_unref(pattern);
    g_free(site);
    return cause;
}

static char *disagreement(int exit_status, elem_octets data)
{
    verdict ours = exercise_judge(data);

    if (verdict_accepts(ours) == (exit_status == 0))
        return NULL;
    if (exit_status != 0)
        return g_strdup_printf("refuses with status %d what libelem accepts", exit_status);
    return g_strdup_printf("accepts what libelem refuses: %s",
                           ours.error != NULL ? ours.error->name : "a damaged capture");
}

char *cause_of(const subject *program, const child *run, elem_octets data)
{
    char *cause = sanitizer_cause(run->text);

    if (cause != NULL)
        return cause;
    if (run->end != ENDED_BY_ITSELF)
        return g_strdup(run->end == ENDED_BY_TIMEOUT ? "timeout" : "memory limit");
    if (WIFSIGNALED(run->status))
        return signal_cause(program, run, data);
    return program->compare ? disagreement(WEXITSTATUS(run->status), data) : NULL;
}

char *cause_by_running(const subject *program, elem_octets data)
{
    child run = {0};

    child_start(&run, program, SIZE_MAX, data, NULL, NULL);
    while (!cli_interrupted() && child_wait(&run, 1, program) != 0)
        continue;

    char *cause = run.pid == 0 ? cause_of(program, &run, data) : NULL;

    child_clear(&run);
    return cause;
}
