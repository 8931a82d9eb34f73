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
    MOST_HELD = 1 << 21
};

static GString *buffer;
static int results = STDOUT_FILENO;
static const char *results_name;
static bool wraps;
static _Thread_local held_output *holder;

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
    if (holder != NULL)
        return holder->text;
    if (buffer == NULL)
        buffer = g_string_sized_new(2 * (size_t)OUTPUT_BATCH);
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

static void write_results(GString *text)
{
    if (text == NULL || text->len == 0)
        return;
    progress_yield(results);

    int error = write_text(results, text, wraps);

    g_string_truncate(text, 0);
    if (error == 0)
        return;
    progress_clear();
    if (error != EPIPE)
        g_printerr("%s: cannot write %s: %s\n", g_get_prgname(),
                   results_name != NULL ? results_name : "to standard output", g_strerror(error));
    quick_exit(error == EPIPE ? EXIT_DONE : EXIT_TROUBLE);
}

void output_flush(void)
{
    write_results(buffer);
}

void output_pace(void)
{
    if (holder == NULL && buffer != NULL && buffer->len >= OUTPUT_BATCH) {
        output_flush();
    } else if (holder != NULL && holder->text->len >= MOST_HELD) {
        holder->is_spoilt = true;
        g_string_truncate(holder->text, 0);
    }
}

void output_hold(held_output *held)
{
    if (held != NULL && held->text == NULL)
        held->text = g_string_new(NULL);
    holder = held;
}

bool output_release(held_output *held)
{
    if (held->is_spoilt) {
        *held = (held_output){.text = g_string_truncate(held->text, 0)};
        return false;
    }
    output_flush();
    write_results(held->text);
    return true;
}

void output_aside(const GString *text)
{
    if (holder != NULL) {
        holder->is_spoilt = true;
        return;
    }
    output_flush();
    progress_clear();
    write_text(STDERR_FILENO, text, true);
}
