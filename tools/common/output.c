#include "common/output.h"

#include "common/cli.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH = 1 << 16
};

static GString *buffer;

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

void output_flush(void)
{
    if (buffer == NULL || buffer->len == 0)
        return;
    if (isatty(STDOUT_FILENO))
        cli_progress_clear();

    int error = write_all(STDOUT_FILENO, octets_of_buffer(buffer)) ? 0 : errno;

    g_string_truncate(buffer, 0);
    if (error == 0)
        return;
    cli_progress_clear();
    if (error != EPIPE)
        g_printerr("%s: cannot write to standard output: %s\n", g_get_prgname(), g_strerror(error));
    _Exit(error == EPIPE ? EXIT_DONE : EXIT_TROUBLE);
}

void output_pace(void)
{
    if (buffer != NULL && buffer->len >= BATCH)
        output_flush();
}

void output_aside(const GString *text)
{
    output_flush();
    cli_progress_clear();
    write_all(STDERR_FILENO, octets_of_buffer(text));
}
