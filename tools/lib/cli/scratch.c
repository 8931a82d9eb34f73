#include "lib/cli/scratch.h"

#include "lib/cli/cli.h"
#include "lib/cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

enum {
    PIECE = 1 << 16,
    POLL_MS = 500,
    PATIENCE = 3 * G_USEC_PER_SEC
};

static GHashTable *copies; /* of FILE, by path */

__attribute__((noreturn)) static void fail(void)
{
    cli_fail("cannot use a temporary file in %s: %s; TMPDIR names another folder", g_get_tmp_dir(),
             g_strerror(errno));
}

int scratch_try_open(void)
{
    char *path = g_build_filename(g_get_tmp_dir(), "elem-XXXXXX", NULL);
    int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);

    if (fd >= 0)
        unlink(path);
    g_free(path);
    return fd;
}

FILE *scratch_open(void)
{
    int fd = scratch_try_open();
    FILE *file = fd >= 0 ? fdopen(fd, "w+") : NULL;

    if (file == NULL)
        fail();
    return file;
}

void scratch_close(FILE *file)
{
    (void)fclose(file);
}

uint64_t scratch_append(FILE *file, elem_octets data)
{
    off_t offset = ftello(file);

    if (offset < 0 || (data.size > 0 && fwrite(data.data, 1, data.size, file) != data.size))
        fail();
    return (uint64_t)offset;
}

GString *scratch_read(FILE *file, uint64_t offset, size_t size, GString *out)
{
    if (fseeko(file, (off_t)offset, SEEK_SET) != 0 ||
        fread(g_string_set_size(out, size)->str, 1, size, file) != size)
        fail();
    return out;
}

static void copy_input(int fd, FILE *copy, const char *name, const char *reason)
{
    gint64 began = g_get_monotonic_time();
    uint8_t *piece = g_malloc(PIECE);

    for (ssize_t size = -1; size != 0 && !cli_interrupted();) {
        if (reason != NULL && g_get_monotonic_time() - began > PATIENCE)
            cli_say("%s: waiting for its end or for Ctrl-C, since %s", name,
                    g_steal_pointer(&reason));
        if (poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, POLL_MS) <= 0)
            continue;
        size = read(fd, piece, PIECE);
        if (size < 0 && errno != EINTR && errno != EAGAIN)
            cli_fail("%s: %s", name, g_strerror(errno));
        scratch_append(copy, octets_of(piece, (size_t)MAX(size, 0)));
    }
    if (fflush(copy) != 0)
        fail();
    g_free(piece);
}

void scratch_keep_input(const char *path, const char *reason)
{
    if (input_is_repeatable(path) || g_file_test(path, G_FILE_TEST_IS_DIR))
        return;

    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);

    /* Whoever opens it next will say what is wrong. */
    if (fd < 0)
        return;

    FILE *copy = scratch_open();

    cli_catch_interrupt();
    copy_input(fd, copy, input_name_of(path), reason);
    cli_forget_interrupt();
    close(fd);
    if (copies == NULL)
        copies = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_insert(copies, g_strdup(path), copy);
}

bool scratch_has_input(const char *path)
{
    return copies != NULL && g_hash_table_contains(copies, path);
}

int scratch_open_input(const char *path)
{
    int fd = fileno(g_hash_table_lookup(copies, path));

    return lseek(fd, 0, SEEK_SET) == 0 ? fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
}
