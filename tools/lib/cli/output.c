#include "lib/cli/output.h"

#include "lib/cli/exit_status.h"
#include "lib/cli/progress.h"
#include "lib/cli/terminal.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH = 1 << 16
};

static GString *buffer;
static int results = STDOUT_FILENO;
static const char *results_name;
static bool wraps;

void output_send_to(int fd, const char *name)
{
    results = fd;
    results_name = name;
}

void output_wrap(void)
{
    wraps = true;
}

GString *output_buffer(void)
{
    if (buffer == NULL)
        buffer = g_string_sized_new(2 * (size_t)BATCH);
    return buffer;
}

bool write_all(int fd, elem_octets data)
{
    while (data.size > 0) {
        ssize_t written = write(fd, data.data, data.size);

        if (written >= 0)
            data = octets_from(data, (size_t)written);
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

/* Returns 0, or the errno of a failure. */
static int write_text(int fd, const GString *text, bool wrap)
{
    size_t width = wrap ? terminal_width(fd) : 0;
    GString *wrapped = width > 0 ? g_string_new(NULL) : NULL;

    if (wrapped != NULL)
        append_wrapped(wrapped, octets_of_buffer(text), width);

    int error = write_all(fd, octets_of_buffer(wrapped != NULL ? wrapped : text)) ? 0 : errno;

    buffer_free(wrapped);
    return error;
}

void output_flush(void)
{
    if (buffer == NULL || buffer->len == 0)
        return;
    progress_yield(results);

    int error = write_text(results, buffer, wraps);

    g_string_truncate(buffer, 0);
    if (error == 0)
        return;
    progress_clear();
    if (error != EPIPE)
        g_printerr("%s: cannot write %s: %s\n", g_get_prgname(),
                   results_name != NULL ? results_name : "to standard output", g_strerror(error));
    quick_exit(error == EPIPE ? EXIT_DONE : EXIT_TROUBLE);
}

void output_pace(void)
{
    if (buffer != NULL && buffer->len >= BATCH)
        output_flush();
}

void output_aside(const GString *text)
{
    output_flush();
    progress_clear();
    write_text(STDERR_FILENO, text, true);
}
