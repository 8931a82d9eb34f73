#include "lib/cli/redirect.h"

#include "lib/cli/cli.h"
#include "lib/cli/folder.h"
#include "lib/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int results = -1;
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

void redirect_check(const char *path, char *const *inputs, size_t count)
{
    char *folder = g_path_get_dirname(path);
    struct stat written;
    struct stat source;
    bool exists = stat(path, &written) == 0;

    if (exists && S_ISDIR(written.st_mode))
        cli_fail("cannot write %s: %s", path, g_strerror(EISDIR));
    if (access(exists ? path : folder, W_OK) != 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));
    g_free(folder);
    for (size_t i = 0; exists && S_ISREG(written.st_mode) && i < MAX(count, 1); i++) {
        bool is_standard = count == 0 || strcmp(inputs[i], "-") == 0;

        if ((is_standard ? fstat(STDIN_FILENO, &source) : stat(inputs[i], &source)) == 0 &&
            source.st_dev == written.st_dev && source.st_ino == written.st_ino)
            cli_fail("cannot write %s: it is an input", path);
    }
}

/* A signal that is ignored, as under nohup, stays so. */
static void discard_draft_on(int number)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    struct sigaction before;

    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
}

/* `replaced` is NULL if there is no such file yet. Returns -1, with errno set, if it cannot. */
static int open_draft(const struct stat *replaced)
{
    char *name = g_strconcat(target, ".XXXXXX", NULL);
    int mode = replaced != NULL ? (int)(replaced->st_mode & 0777) : 0666;

    (void)atexit(discard_draft);
    (void)at_quick_exit(discard_draft);
    discard_draft_on(SIGINT);
    discard_draft_on(SIGTERM);
    discard_draft_on(SIGHUP);

    int fd = g_mkstemp_full(name, O_WRONLY | O_CLOEXEC, mode);

    if (fd < 0) {
        g_free(name);
        return -1;
    }
    draft = name;
    folder_note_output(name);
    folder_note_output(target);
    return fd;
}

/* The open descriptor that a path stands for, or -1. To open it anew would lose its offset. */
static int descriptor_named(const char *path)
{
    guint64 number;

    if (strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    if ((g_str_has_prefix(path, "/dev/fd/") || g_str_has_prefix(path, "/proc/self/fd/")) &&
        g_ascii_string_to_unsigned(strrchr(path, '/') + 1, 10, 0, INT_MAX, &number, NULL))
        return (int)number;
    return -1;
}

void redirect_begin(const char *path)
{
    int named = descriptor_named(path);
    struct stat status;

    if (strcmp(path, "-") == 0)
        return;
    output_flush();
    target = realpath(path, NULL);
    if (target == NULL)
        target = strdup(path);
    if (named >= 0)
        results = fcntl(named, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    else if (stat(path, &status) != 0)
        results = open_draft(NULL);
    else
        results = S_ISREG(status.st_mode) ? open_draft(&status) : open(path, O_WRONLY | O_CLOEXEC);
    if (results < 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));
    output_send_to(results, target);
}

void redirect_commit(void)
{
    char *name = draft;

    output_flush();
    if (results >= 0 && (close(results) != 0 || (name != NULL && rename(name, target) != 0)))
        cli_fail("cannot write %s: %s", target, g_strerror(errno));
    results = -1;
    draft = NULL;
    g_free(name);
    output_send_to(STDOUT_FILENO, NULL);
    g_clear_pointer(&target, free);
}
