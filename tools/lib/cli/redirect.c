#include "lib/cli/redirect.h"

#include "lib/cli/cli.h"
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

void redirect_begin(const char *path)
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
        (void)at_quick_exit(discard_draft);
        sigaction(SIGINT, &action, NULL);
        sigaction(SIGTERM, &action, NULL);
        sigaction(SIGHUP, &action, NULL);
    }
    if (results < 0)
        cli_fail("cannot write %s: %s", path, g_strerror(errno));
    output_send_to(results, target);
}

void redirect_commit(void)
{
    char *name = draft;

    output_flush();
    if (name != NULL && (close(results) != 0 || rename(name, target) != 0))
        cli_fail("cannot write %s: %s", target, g_strerror(errno));
    draft = NULL;
    g_free(name);
    output_send_to(STDOUT_FILENO, NULL);
    g_clear_pointer(&target, free);
}
