#include "lib/cli/folder.h"

#include "lib/cli/cli.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* A folder that has been entered and not yet left. */
typedef struct listing {
    char *path;
    GStringChunk *storage;
    GPtrArray *names;
    guint next;
    bool is_maildir;
    bool is_maildir_tmp;
} listing;

typedef struct walk {
    folder_reader *read;
    void *context;
    bool quiet;
    GArray *open;        /* of listing, outermost first */
    GHashTable *entered; /* by device and inode */
    size_t files_read;
    size_t passed_over;
    int status;
} walk;

static GArray *outputs; /* of struct stat */

bool is_folder(const char *path)
{
    return strcmp(path, "-") != 0 && g_file_test(path, G_FILE_TEST_IS_DIR);
}

static bool is_output(const struct stat *status)
{
    for (guint i = 0; outputs != NULL && i < outputs->len; i++) {
        const struct stat *output = &g_array_index(outputs, struct stat, i);

        if (output->st_dev == status->st_dev && output->st_ino == status->st_ino)
            return true;
    }
    return false;
}

static void add_output(const struct stat *status)
{
    if (outputs == NULL)
        outputs = g_array_new(FALSE, FALSE, sizeof *status);
    if (!is_output(status))
        g_array_append_vals(outputs, status, 1);
}

void folder_note_output(const char *path)
{
    struct stat status;

    if (stat(path, &status) == 0)
        add_output(&status);
}

static void pass_over(walk *self, const char *path, const char *why)
{
    self->passed_over++;
    if (!self->quiet)
        cli_say("%s: passed over: %s", path, why);
}

static void note_failure(walk *self, const char *path)
{
    /* A link to nothing has no content that could be missed. */
    if (errno != ENOENT && errno != ELOOP)
        self->status = EXIT_TROUBLE;
    pass_over(self, path, g_strerror(errno));
}

/* It does not depend on the locale, and puts article 9 before article 10. */
static gint compare_names(gconstpointer a, gconstpointer b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

static bool has_folder(const char *path, const char *name)
{
    char *inner = g_build_filename(path, name, NULL);
    bool found = is_folder(inner);

    g_free(inner);
    return found;
}

static void enter(walk *self, const char *path, const struct stat *status, bool is_maildir_tmp)
{
    if (!g_hash_table_add(self->entered, g_strdup_printf("%jx %jx", (uintmax_t)status->st_dev,
                                                         (uintmax_t)status->st_ino))) {
        pass_over(self, path, "this folder has been entered under another name");
        return;
    }

    DIR *folder = opendir(path);

    if (folder == NULL) {
        note_failure(self, path);
        return;
    }

    listing found = {g_strdup(path),
                     g_string_chunk_new(4096),
                     g_ptr_array_new(),
                     0,
                     has_folder(path, "cur") && has_folder(path, "new"),
                     is_maildir_tmp};

    for (const struct dirent *entry; (errno = 0, entry = readdir(folder)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            g_ptr_array_add(found.names, g_string_chunk_insert(found.storage, entry->d_name));
    }
    if (errno != 0)
        note_failure(self, path);
    closedir(folder);
    g_ptr_array_sort(found.names, compare_names);
    g_array_append_val(self->open, found);
}

static void leave(gpointer data)
{
    listing *done = data;

    g_free(done->path);
    g_string_chunk_free(done->storage);
    g_ptr_array_unref(done->names);
}

static void read_one(walk *self, const char *path)
{
    input *in = input_open(path);

    if (in == NULL) {
        note_failure(self, path);
        return;
    }

    const char *why = self->read(path, in, self->context);
    int status;

    if (why == NULL)
        self->files_read++;
    else if (input_fault(in, &status) != NULL)
        self->status = MAX(self->status, status);
    if (why != NULL)
        pass_over(self, path, input_fault(in, &status) != NULL ? input_fault(in, &status) : why);
    input_close(in);
}

static void visit(walk *self, listing parent, const char *name)
{
    char *path = g_build_filename(parent.path, name, NULL);
    struct stat status;

    if (stat(path, &status) != 0)
        note_failure(self, path);
    else if (is_output(&status))
        pass_over(self, path, "this command writes to it");
    else if (S_ISDIR(status.st_mode))
        enter(self, path, &status, parent.is_maildir && strcmp(name, "tmp") == 0);
    else if (!S_ISREG(status.st_mode))
        pass_over(self, path, "it is no regular file");
    else if (parent.is_maildir_tmp)
        pass_over(self, path, "a Maildir has only unfinished deliveries in tmp");
    else
        read_one(self, path);
    g_free(path);
}

int folder_read(const char *path, folder_reader *read, void *context, bool quiet)
{
    walk self = {.read = read,
                 .context = context,
                 .quiet = quiet,
                 .open = g_array_new(FALSE, FALSE, sizeof(listing)),
                 .entered = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    struct stat status;

    if (fstat(STDOUT_FILENO, &status) == 0)
        add_output(&status);
    g_array_set_clear_func(self.open, leave);
    if (stat(path, &status) == 0)
        enter(&self, path, &status, false);
    while (self.open->len > 0 && !cli_interrupted()) {
        listing *current = &g_array_index(self.open, listing, self.open->len - 1);

        if (current->next == current->names->len) {
            g_array_set_size(self.open, self.open->len - 1);
        } else {
            const char *name = current->names->pdata[current->next++];

            visit(&self, *current, name);
        }
    }
    if (!quiet && (self.passed_over > 0 || self.files_read == 0))
        cli_say("%s: files read: %zu; passed over: %zu", path, self.files_read, self.passed_over);
    g_array_unref(self.open);
    g_hash_table_destroy(self.entered);
    return self.files_read == 0 ? EXIT_TROUBLE : self.status;
}
