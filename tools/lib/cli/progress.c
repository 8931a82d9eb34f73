#include "lib/cli/progress.h"

#include "base/text.h"

#include <stdio.h>
#include <unistd.h>

enum {
    PROGRESS_DELAY = G_USEC_PER_SEC,
    PROGRESS_INTERVAL = G_USEC_PER_SEC / 5,
    PROGRESS_WIDTH = 72
};

static gint64 next_progress = G_MAXINT64;
static bool progress_shown;

void progress_start(void)
{
    if (isatty(STDERR_FILENO))
        next_progress = g_get_monotonic_time() + PROGRESS_DELAY;
}

void progress_show(const char *format, ...)
{
    if (next_progress == G_MAXINT64 || g_get_monotonic_time() < next_progress)
        return;

    va_list arguments;

    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    GString *line = g_string_new("\r");

    text_abridge(line, octets_of_string(text), TEXT_DISPLAY, PROGRESS_WIDTH);
    (void)fprintf(stderr, "%s\033[K", line->str);
    buffer_free(line);
    g_free(text);
    next_progress = g_get_monotonic_time() + PROGRESS_INTERVAL;
    progress_shown = true;
}

void progress_clear(void)
{
    if (progress_shown)
        (void)fputs("\r\033[K", stderr);
    progress_shown = false;
}

void progress_yield(int fd)
{
    if (progress_shown && isatty(fd))
        progress_clear();
}
