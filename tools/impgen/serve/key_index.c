#include "impgen/serve/key_index.h"

GHashTable *key_index_new(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, (GDestroyNotify)g_queue_free);
}

void key_index_add(GHashTable *index, uint64_t key, void *item)
{
    GQueue *items = g_hash_table_lookup(index, &key);

    if (items == NULL)
        g_hash_table_insert(index, g_memdup2(&key, sizeof key), items = g_queue_new());
    g_queue_push_tail(items, item);
}

void key_index_remove(GHashTable *index, uint64_t key, const void *item)
{
    GQueue *items = g_hash_table_lookup(index, &key);

    g_queue_remove(items, item);
    if (g_queue_is_empty(items))
        g_hash_table_remove(index, &key);
}

const GList *key_index_find(GHashTable *index, uint64_t key)
{
    const GQueue *items = g_hash_table_lookup(index, &key);

    return items != NULL ? items->head : NULL;
}
