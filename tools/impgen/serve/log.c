#include "impgen/serve/log.h"

#include "lib/cli/cli.h"

enum {
    MOST_WAITING = 100000
};

typedef struct log_line {
    logger *log;
    char *text;
} log_line;

static void write_line(void *job)
{
    cli_say("%s", ((const log_line *)job)->text);
}

static void on_written(void *job)
{
    log_line *line = job;
    size_t omitted = line->log->omitted;

    if (omitted > 0 && line->log->writer.pending < MOST_WAITING / 2) {
        line->log->omitted = 0;
        log_say(line->log, "lines left out of this log, since it was read too slowly: %zu",
                omitted);
    }
    g_free(line->text);
    g_free(line);
}

void log_say(logger *self, const char *format, ...)
{
    if (self->writer.pending >= MOST_WAITING) {
        self->omitted++;
        return;
    }

    log_line *line = g_new(log_line, 1);
    va_list arguments;

    va_start(arguments, format);
    *line = (log_line){self, g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    worker_run(&self->writer, write_line, on_written, line);
}
