#include "impfuzz/tally.h"

#include "lib/cli/cli.h"

#include <inttypes.h>

typedef struct count {
    char *name;
    uint64_t times;
} count;

static void clear_count(gpointer entry)
{
    g_free(((count *)entry)->name);
}

GArray *tally_new(void)
{
    GArray *counts = g_array_new(FALSE, FALSE, sizeof(count));

    g_array_set_clear_func(counts, clear_count);
    return counts;
}

void tally_add(GArray *counts, const char *name)
{
    guint i = 0;

    while (i < counts->len && strcmp(g_array_index(counts, count, i).name, name) != 0)
        i++;
    if (i == counts->len)
        g_array_append_vals(counts, &(count){g_strdup(name), 0}, 1);
    g_array_index(counts, count, i).times++;
}

static gint compare_counts(gconstpointer a, gconstpointer b)
{
    const count *first = a;
    const count *second = b;

    return first->times != second->times ? (first->times < second->times ? 1 : -1)
                                         : strcmp(first->name, second->name);
}

void tally_say(GArray *counts, const char *title)
{
    GString *line = g_string_new(NULL);

    g_array_sort(counts, compare_counts);
    for (guint i = 0; i < counts->len; i++) {
        const count *entry = &g_array_index(counts, count, i);

        g_string_append_printf(line, "%s%s: %" PRIu64, i > 0 ? ", " : "", entry->name,
                               entry->times);
    }
    if (counts->len > 0)
        cli_say("%s %s", title, line->str);
    buffer_free(line);
}
