#include "lib/cli/save.h"

#include "lib/cli/cli.h"
#include "lib/cli/folder.h"
#include "lib/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

void save_make_folder(const char *path)
{
    if (g_mkdir_with_parents(path, 0777) != 0)
        cli_fail("cannot make the folder %s: %s", path, g_strerror(errno));
    folder_note_output(path);
}

void save_as(const char *folder, const char *name, elem_octets data)
{
    char *path = g_build_filename(folder, name, NULL);
    GError *error = NULL;

    if (!g_file_set_contents_full(
            path, data.size > 0 ? (const char *)data.data : "", (gssize)data.size,
            G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0666, &error))
        cli_fail("%s", error->message);
    g_free(path);
}

/* Gives `from` the name `to`, unless a file has it. */
static bool rename_new(const char *from, const char *to)
{
    int placeholder = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

    return placeholder >= 0 && close(placeholder) == 0 && rename(from, to) == 0;
}

char *save_numbered(const char *folder, const char *stem, unsigned *number, const char *extension,
                    elem_octets data)
{
    char *draft = g_build_filename(folder, ".elem-XXXXXX", NULL);
    char *path = NULL;
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);

    int fd = g_mkstemp_full(draft, O_WRONLY | O_CLOEXEC, 0666);
    bool written = fd >= 0 && write_all(fd, data) && close(fd) == 0;
    bool named = false;

    while (written && !named && (path == NULL || errno == EEXIST)) {
        char *name = g_strdup_printf("%s-%06u.%s", stem, ++*number, extension);

        g_free(path);
        path = g_build_filename(folder, name, NULL);
        g_free(name);
        named = rename_new(draft, path);
    }

    int error = errno;

    if (!named && fd >= 0)
        unlink(draft);
    g_free(draft);
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (named)
        return path;
    g_free(path);
    cli_fail("cannot write a file in %s: %s", folder, g_strerror(error));
}
