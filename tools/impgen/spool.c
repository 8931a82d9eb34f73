#include "impgen/spool.h"

#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define WORK ".work"
/* An empty file for each delivery, so that a repeat is known after the user has removed the
 * document. */
#define SEEN ".seen"

enum {
    SEEN_SECONDS = 30 * 24 * 3600,
    NAME_DIGITS = 32
};

char *spool_path(const spool *self, const char *folder, const char *name)
{
    return g_build_filename(self->path, folder, name, NULL);
}

static void make_folder(const spool *self, const char *folder)
{
    char *path = spool_path(self, folder, NULL);

    save_make_folder(path);
    g_free(path);
}

static void remove_older(const spool *self, const char *folder, gint64 seconds)
{
    char *path = spool_path(self, folder, NULL);
    GDir *listing = g_dir_open(path, 0, NULL);
    GStatBuf status;

    for (const char *name; listing != NULL && (name = g_dir_read_name(listing)) != NULL;) {
        char *file = spool_path(self, folder, name);

        if (g_stat(file, &status) == 0 &&
            g_get_real_time() / G_USEC_PER_SEC - status.st_mtime >= seconds)
            g_unlink(file);
        g_free(file);
    }
    g_clear_pointer(&listing, g_dir_close);
    g_free(path);
}

spool spool_open(const char *path, const char *const *folders, const char *server)
{
    static const char *const own[] = {SEEN, WORK};
    spool self = {path, -1};

    for (size_t i = 0; i < G_N_ELEMENTS(own); i++)
        make_folder(&self, own[i]);
    for (; *folders != NULL; folders++)
        make_folder(&self, *folders);
    self.lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (self.lock < 0 || flock(self.lock, LOCK_EX | LOCK_NB) != 0 || fsync(self.lock) != 0) {
        if (errno == EWOULDBLOCK)
            cli_fail("%s: another %s is using this spool", path, server);
        cli_fail("%s: %s", path, g_strerror(errno));
    }
    remove_older(&self, WORK, INT64_MIN);
    remove_older(&self, SEEN, SEEN_SECONDS);
    return self;
}

void spool_close(const spool *self)
{
    close(self->lock);
}

static bool sync_folder(const spool *self, const char *folder)
{
    int fd = openat(self->lock, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = fd >= 0 && fsync(fd) == 0;

    if (fd >= 0)
        close(fd);
    return synced;
}

bool spool_write(const spool *self, const char *folder, const char *name, elem_octets data)
{
    char *draft = spool_path(self, WORK, "draft");
    char *path = spool_path(self, folder, name);
    int fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = fd >= 0 && write_all(fd, data) && fsync(fd) == 0 && rename(draft, path) == 0 &&
                   sync_folder(self, folder);

    if (!written) {
        cli_say("cannot write %s: %s", path, g_strerror(errno));
        g_unlink(draft);
    }
    if (fd >= 0)
        close(fd);
    g_free(path);
    g_free(draft);
    return written;
}

spooling spool_write_once(const spool *self, const char *folder, const char *name, elem_octets data)
{
    char *mark = spool_path(self, SEEN, name);
    spooling result = SPOOL_REPEAT;

    /* After a crash before the mark, the same name is written again. */
    if (!g_file_test(mark, G_FILE_TEST_EXISTS))
        result = spool_write(self, folder, name, data) ? SPOOL_WRITTEN : SPOOL_FAILED;

    int fd = result == SPOOL_WRITTEN ? open(mark, O_WRONLY | O_CREAT | O_CLOEXEC, 0666) : -1;

    if (fd >= 0)
        close(fd);
    g_free(mark);
    return result;
}

char *spool_digest_name(elem_octets first, elem_octets second, const char *extension)
{
    GChecksum *digest = g_checksum_new(G_CHECKSUM_SHA256);

    g_checksum_update(digest, first.data, (gssize)first.size);
    g_checksum_update(digest, second.data, (gssize)second.size);

    char *name = g_strdup_printf("%.*s.%s", NAME_DIGITS, g_checksum_get_string(digest), extension);

    g_checksum_free(digest);
    return name;
}
