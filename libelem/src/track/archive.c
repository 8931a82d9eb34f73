#include "track/archive.h"

enum {
    BLOCKS = 512, /* into which the room is divided, so that little is forgotten at a time */
    LARGEST_BLOCK = 1 << 20, /* unless one record needs more */
    INDEX_COST = 28          /* of a record, when the hash table has just grown */
};

/* Each record is its key and then its content, in words. */
typedef struct block {
    GArray *starts;
    size_t used;
    size_t room;
    uint64_t words[];
} block;

static uint64_t cost_of(const block *b)
{
    return sizeof *b + b->room * sizeof *b->words + (uint64_t)b->starts->len * INDEX_COST;
}

static void free_block(gpointer data)
{
    g_array_unref(((block *)data)->starts);
    g_free(data);
}

static void forget_oldest(archive *past)
{
    block *oldest = g_queue_pop_head(&past->blocks);

    for (guint i = 0; i < oldest->starts->len; i++) {
        const uint64_t *key = &oldest->words[g_array_index(oldest->starts, uint32_t, i)];
        gpointer latest;

        /* Few records have been replaced, so it is quicker to put those back than to look first. */
        if (g_hash_table_steal_extended(past->index, key, &latest, NULL) && latest != key)
            g_hash_table_add(past->index, latest);
    }
    past->used -= cost_of(oldest);
    past->forgotten += oldest->starts->len;
    free_block(oldest);
}

static block *add_block(archive *past, size_t least)
{
    size_t room = MAX(least, (size_t)MIN(past->room / BLOCKS, LARGEST_BLOCK) / sizeof(uint64_t));
    block *added = g_malloc(sizeof *added + room * sizeof *added->words);

    *added = (block){g_array_new(FALSE, FALSE, sizeof(uint32_t)), 0, room};
    if (past->index == NULL)
        past->index = g_hash_table_new(g_int64_hash, g_int64_equal);
    past->used += cost_of(added);
    while (past->used > past->room && past->blocks.length > 0)
        forget_oldest(past);
    g_queue_push_tail(&past->blocks, added);
    return added;
}

void *archive_add(archive *past, uint64_t key, size_t size)
{
    size_t words = 1 + (size + sizeof key - 1) / sizeof key;
    block *last = g_queue_peek_tail(&past->blocks);

    if (last == NULL || last->room - last->used < words)
        last = add_block(past, words);

    uint32_t start = (uint32_t)last->used;

    g_array_append_val(last->starts, start);
    last->used += words;
    last->words[start] = key;
    past->used += INDEX_COST;
    past->added++;
    g_hash_table_add(past->index, &last->words[start]);
    return &last->words[start + 1];
}

static void *find(const archive *past, uint64_t key)
{
    uint64_t *found = past->index != NULL ? g_hash_table_lookup(past->index, &key) : NULL;

    return found != NULL ? found + 1 : NULL;
}

const void *archive_find(const archive *past, uint64_t key)
{
    return find(past, key);
}

void *archive_change(archive *past, uint64_t key)
{
    return find(past, key);
}

const void *archive_take(archive *past, uint64_t key)
{
    const void *record = archive_find(past, key);

    if (record != NULL)
        g_hash_table_remove(past->index, &key);
    return record;
}

void archive_clear(archive *past)
{
    g_queue_clear_full(&past->blocks, free_block);
    g_clear_pointer(&past->index, g_hash_table_destroy);
    past->used = 0;
}
