#include "impfuzz/process.h"

#include <glib.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STACK_REACH = 1 << 16 /* a fault this near the stack pointer means that the stack is used up */
};

/* The words or lines of a file about a process, for g_strfreev. None, if it has gone. */
static char **read_proc(pid_t pid, const char *name, const char *separator)
{
    char *path = g_strdup_printf("/proc/%d/task/%d/%s", pid, pid, name);
    char *text = NULL;
    char **parts = g_strsplit(g_file_get_contents(path, &text, NULL, NULL) ? g_strstrip(text) : "",
                              separator, 0);

    g_free(text);
    g_free(path);
    return parts;
}

/* The process itself comes first. */
static GArray *family_of(pid_t pid)
{
    GArray *family = g_array_new(FALSE, FALSE, sizeof pid);

    g_array_append_val(family, pid);
    for (guint i = 0; i < family->len; i++) {
        char **children = read_proc(g_array_index(family, pid_t, i), "children", " ");

        for (char **word = children; *word != NULL; word++) {
            pid = (pid_t)g_ascii_strtoll(*word, NULL, 10);
            g_array_append_val(family, pid);
        }
        g_strfreev(children);
    }
    return family;
}

uint64_t process_resident_size(pid_t pid)
{
    GArray *family = family_of(pid);
    uint64_t pages = 0;

    for (guint i = 0; i < family->len; i++) {
        char **sizes = read_proc(g_array_index(family, pid_t, i), "statm", " ");

        pages += g_strv_length(sizes) > 1 ? g_ascii_strtoull(sizes[1], NULL, 10) : 0;
        g_strfreev(sizes);
    }
    g_array_unref(family);
    return pages * (uint64_t)sysconf(_SC_PAGESIZE);
}

void process_kill_children(void)
{
    for (guint size = 2; size > 1;) {
        GArray *family = family_of(getpid());

        size = family->len;
        for (guint i = 1; i < size; i++)
            kill(g_array_index(family, pid_t, i), SIGKILL);
        if (size > 1)
            waitpid(-1, NULL, 0);
        g_array_unref(family);
    }
}

/* Addresses differ from run to run, and the offset in a mapped file does not. */
static char *name_address(pid_t pid, uint64_t address)
{
    char **lines = read_proc(pid, "maps", "\n");
    char *name = NULL;

    for (char **line = lines; *line != NULL && name == NULL; line++) {
        char *rest;
        uint64_t start = g_ascii_strtoull(*line, &rest, 16);
        uint64_t end = g_ascii_strtoull(rest + 1, &rest, 16);
        uint64_t offset = g_ascii_strtoull(rest + sizeof " rwxp", NULL, 16);
        const char *file = strrchr(*line, '/');

        if (address >= start && address < end && file != NULL)
            name = g_strdup_printf("in %s+0x%" PRIx64, file + 1, address - start + offset);
    }
    g_strfreev(lines);
    return name;
}

char *process_fault_site(pid_t pid, uintptr_t fault_address)
{
    /* The last two words are the stack pointer and the program counter. */
    char **words = read_proc(pid, "syscall", " ");
    guint count = g_strv_length(words);
    char *site = NULL;

    if (count >= 3 && fault_address - g_ascii_strtoull(words[count - 2], NULL, 16) + STACK_REACH <
                          2 * (uint64_t)STACK_REACH)
        site = g_strdup("stack overflow");
    else if (count >= 3)
        site = name_address(pid, g_ascii_strtoull(words[count - 1], NULL, 16));
    g_strfreev(words);
    return site;
}
