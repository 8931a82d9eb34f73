#include "lib/cli/output.h"

#include "lib/cli/cli.h"
#include "lib/cli/progress.h"
#include "lib/cli/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BATCH = 1 << 16
};

static GString *buffer;
static int results = STDOUT_FILENO;
static bool wraps;
static char *target;
static char *volatile draft;

static void discard_draft(void)
{
    if (draft != NULL)
        unlink(draft);
}

static void on_signal(int number)
{
    discard_draft();
    (void)raise(number);
}

void output_redirect(const char *path)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    struct stat status;

    if (strcmp(path, "-") == 0)
        return;
    target = realpath(path, NULL);
    if (target == NULL)
        target = strdup(path);
    if (g_str_has_prefix(path, "/dev/fd/") || strcmp(path, "/dev/stdout") == 0 ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        results = open(path, O_WRONLY | O_CLOEXEC);
    } else {
        char *name = g_strconcat(target, ".XXXXXX", NULL);

        results = g_mkstemp_full(name, O_WRONLY | O_CLOEXEC, 0666);
        draft = name;
        (void)atexit(discard_draft);
        sigaction(SIGINT, &action, NULL);
        sigaction(SIGTERM, &action, NULL);
        sigaction(SIGHUP, &action, NULL);
    }
    if (results < 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));
}

void output_commit(void)
{
    char *name = draft;

    output_flush();
    if (name != NULL && (close(results) != 0 || rename(name, target) != 0))
        cli_fail("cannot write %s: %s", target, g_strerror(errno));
    draft = NULL;
    g_free(name);
    results = STDOUT_FILENO;
    g_clear_pointer(&target, free);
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
                   target != NULL ? target : "to standard output", g_strerror(error));
    discard_draft();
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
    progress_clear();
    write_text(STDERR_FILENO, text, true);
}
