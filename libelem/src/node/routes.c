#include "node/routes.h"

typedef struct route {
    const char *hop;
    unsigned distance; /* 0 for one that was set, so that no update replaces it */
} route;

struct routes {
    GHashTable *by_name; /* in lower case */
};

routes *routes_new(void)
{
    routes *table = g_new(routes, 1);

    table->by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return table;
}

void routes_free(routes *table)
{
    if (table != NULL)
        g_hash_table_destroy(table->by_name);
    g_free(table);
}

static void put(const routes *table, const char *destination, route way)
{
    g_hash_table_replace(table->by_name, g_ascii_strdown(destination, -1),
                         g_memdup2(&way, sizeof way));
}

void routes_set(routes *table, const char *destination, const char *hop)
{
    put(table, destination, (route){hop, 0});
}

const char *routes_find(const routes *table, elem_octets destination)
{
    GString *name = g_string_ascii_down(buffer_of(destination));
    const route *way =
        strlen(name->str) == name->len ? g_hash_table_lookup(table->by_name, name->str) : NULL;

    buffer_free(name);
    return way != NULL ? way->hop : NULL;
}

bool routes_learn(routes *table, const char *hop, const routes *update)
{
    GHashTableIter each;
    gpointer name;
    gpointer theirs;
    bool changed = false;

    for (g_hash_table_iter_init(&each, update->by_name);
         g_hash_table_iter_next(&each, &name, &theirs);) {
        const route *ours = g_hash_table_lookup(table->by_name, name);
        route offered = {hop, ((const route *)theirs)->distance + 1};

        if (strcmp(name, DEFAULT_ROUTE) != 0 &&
            (ours == NULL || offered.distance < ours->distance)) {
            put(table, name, offered);
            changed = true;
        }
    }
    return changed;
}
