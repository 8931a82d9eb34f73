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

void redirect_begin(const char *path)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
    struct stat status;

    if (strcmp(path, "-") == 0)
        return;
    output_flush();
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
        folder_note_output(name);
        folder_note_output(target);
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
