/* From a transaction's key to all that have to do with it: a request may come more than once. */
#ifndef IMPGEN_SERVE_KEY_INDEX_H
#define IMPGEN_SERVE_KEY_INDEX_H

#include <glib.h>
#include <stdint.h>

/* For g_hash_table_destroy. It does not own the items. */
GHashTable *key_index_new(void);

void key_index_add(GHashTable *index, uint64_t key, void *item);

/* Undoes one key_index_add. */
void key_index_remove(GHashTable *index, uint64_t key, const void *item);

/* The items, oldest first, or NULL. */
const GList *key_index_find(GHashTable *index, uint64_t key);

#endif
