#include "impgen/spool.h"

#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define WORK ".work"
/*
 * An empty file for each delivery, so that a repeat is known after the user has removed the
 * document. The document is first written beside its mark, as a draft, and a mark counts only when
 * its draft is gone. So one rename both delivers the document and records that.
 */
#define SEEN ".seen"
#define DRAFT_SUFFIX ".part"

enum {
    EXPIRY_SECONDS = 3600,
    NAME_DIGITS = 32
};

static char *path_of(const spool *self, const char *folder, const char *name)
{
    return g_build_filename(self->path, folder, name, NULL);
}

static int error_of(int result)
{
    return result < 0 ? errno : 0;
}

static void make_folder(const spool *self, const char *folder)
{
    char *path = path_of(self, folder, NULL);

    save_make_folder(path);
    g_free(path);
}

static void remove_drafts(const spool *self)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);

    /* One that stays only takes room. */
    spool_list(self, WORK, names);
    for (guint i = 0; i < names->len; i++)
        spool_remove(self, WORK, names->pdata[i]);
    g_ptr_array_unref(names);
}

spool spool_open(const char *path, const char *const *folders, const char *server,
                 gint64 mark_seconds)
{
    spool self = {path, -1, mark_seconds, g_get_monotonic_time()};

    make_folder(&self, SEEN);
    make_folder(&self, WORK);
    for (; *folders != NULL; folders++)
        make_folder(&self, *folders);
    self.lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (self.lock < 0 || flock(self.lock, LOCK_EX | LOCK_NB) != 0 || fsync(self.lock) != 0) {
        if (errno == EWOULDBLOCK)
            cli_fail("%s: another %s is using this spool", path, server);
        cli_fail("%s: %s", path, g_strerror(errno));
    }
    remove_drafts(&self);

    int error = spool_expire(&self);

    if (error != 0)
        cli_say("cannot remove old marks from %s/%s: %s", path, SEEN, g_strerror(error));
    return self;
}

void spool_close(const spool *self)
{
    close(self->lock);
}

/* GDir cannot tell the end of a folder from a failure to read it. */
int spool_list(const spool *self, const char *folder, GPtrArray *names)
{
    char *path = path_of(self, folder, NULL);
    DIR *listing = opendir(path);
    const struct dirent *entry;

    while (listing != NULL && (errno = 0, entry = readdir(listing)) != NULL) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            g_ptr_array_add(names, g_strdup(entry->d_name));
    }

    int error = errno;

    if (listing != NULL)
        closedir(listing);
    g_free(path);
    return error;
}

int spool_read(const spool *self, const char *folder, const char *name, GBytes **data)
{
    char *path = path_of(self, folder, name);
    GString *content = g_string_new(NULL);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    char piece[1 << 16];
    ssize_t got = -1;

    while (fd >= 0 && (got = read(fd, piece, sizeof piece)) > 0)
        append_octets(content, octets_of(piece, (size_t)got));

    int error = error_of((int)got);

    if (fd >= 0)
        close(fd);
    *data = g_string_free_to_bytes(content);
    if (error != 0)
        g_clear_pointer(data, g_bytes_unref);
    g_free(path);
    return error;
}

int spool_sync(const spool *self, const char *folder)
{
    int fd = openat(self->lock, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int error = error_of(fd < 0 ? fd : fsync(fd));

    if (fd >= 0)
        close(fd);
    return error;
}

int spool_remove(const spool *self, const char *folder, const char *name)
{
    char *path = path_of(self, folder, name);
    int error = error_of(unlink(path));

    g_free(path);
    return error == ENOENT ? 0 : error;
}

static int write_synced(const char *path, elem_octets data)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    int error = fd >= 0 && write_all(fd, data) && fsync(fd) == 0 ? 0 : errno;

    if (fd >= 0)
        close(fd);
    return error;
}

/* After a failure the file is a draft again, so that what is refused is not delivered as well. */
static int publish(const spool *self, const char *draft, const char *folder, const char *name)
{
    char *path = path_of(self, folder, name);
    int error = error_of(rename(draft, path));

    /* If it is gone, its reader has it. */
    if (error == 0 && (error = spool_sync(self, folder)) != 0 &&
        error_of(rename(path, draft)) == ENOENT)
        error = 0;
    g_free(path);
    return error;
}

int spool_write(const spool *self, const char *folder, const char *name, elem_octets data)
{
    char *draft = path_of(self, WORK, name);
    int error = write_synced(draft, data);

    if (error == 0)
        error = publish(self, draft, folder, name);
    if (error != 0)
        unlink(draft);
    g_free(draft);
    return error;
}

static int find_in_seen(const spool *self, const char *name, const char *suffix, bool *found)
{
    char *path = g_strconcat(self->path, "/" SEEN "/", name, suffix, NULL);
    int error = error_of(access(path, F_OK));

    *found = error == 0;
    g_free(path);
    return error == ENOENT ? 0 : error;
}

int spool_has_written(const spool *self, const char *name, bool *found)
{
    bool has_draft = false;
    int error = find_in_seen(self, name, "", found);

    if (*found)
        error = find_in_seen(self, name, DRAFT_SUFFIX, &has_draft);
    *found &= error == 0 && !has_draft;
    return error;
}

/* The mark must go first: without its draft it would say that the document was delivered. */
static int discard_draft(const spool *self, const char *name)
{
    char *draft = g_strconcat(name, DRAFT_SUFFIX, NULL);
    int error = spool_remove(self, SEEN, name);

    if (error == 0)
        error = spool_sync(self, SEEN);
    if (error == 0)
        error = spool_remove(self, SEEN, draft);
    g_free(draft);
    return error;
}

static int write_marked(const spool *self, const char *folder, const char *name, elem_octets data)
{
    char *mark = path_of(self, SEEN, name);
    char *draft = g_strconcat(mark, DRAFT_SUFFIX, NULL);
    int error = write_synced(draft, data);

    if (error == 0)
        error = write_synced(mark, NO_OCTETS);
    if (error == 0)
        error = spool_sync(self, SEEN);
    if (error == 0)
        error = publish(self, draft, folder, name);
    if (error != 0)
        discard_draft(self, name);
    g_free(draft);
    g_free(mark);
    return error;
}

int spool_write_once(const spool *self, const char *folder, const char *name, elem_octets data,
                     bool *is_repeat)
{
    int error = spool_has_written(self, name, is_repeat);

    if (error != 0)
        return error;
    /* The first writer may have been killed before its last sync. */
    return *is_repeat ? spool_sync(self, folder) : write_marked(self, folder, name, data);
}

bool spool_expiry_is_due(spool *self)
{
    gint64 now = g_get_monotonic_time();
    bool is_due =
        now - self->expired_at >= MIN(self->mark_seconds, EXPIRY_SECONDS) * G_USEC_PER_SEC;

    self->expired_at = is_due ? now : self->expired_at;
    return is_due;
}

static int expire_one(const spool *self, char *name)
{
    char *path = path_of(self, SEEN, name);
    struct stat status;
    int error = error_of(stat(path, &status));

    g_free(path);
    if (error != 0 || g_get_real_time() / G_USEC_PER_SEC - status.st_mtime <= self->mark_seconds)
        return error == ENOENT ? 0 : error;
    if (!g_str_has_suffix(name, DRAFT_SUFFIX))
        return spool_remove(self, SEEN, name);
    name[strlen(name) - strlen(DRAFT_SUFFIX)] = '\0';
    return discard_draft(self, name);
}

int spool_expire(const spool *self)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    int first_error = spool_list(self, SEEN, names);

    for (guint i = 0; i < names->len; i++) {
        int error = expire_one(self, names->pdata[i]);

        first_error = first_error != 0 ? first_error : error;
    }
    g_ptr_array_unref(names);
    return first_error;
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
