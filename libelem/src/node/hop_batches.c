#include "node/hop_batches.h"

static void clear_batch(gpointer batch)
{
    g_ptr_array_unref(((hop_batch *)batch)->parcels);
}

GArray *hop_batches_new(void)
{
    GArray *batches = g_array_new(FALSE, FALSE, sizeof(hop_batch));

    g_array_set_clear_func(batches, clear_batch);
    return batches;
}

void hop_batches_add(GArray *batches, const char *hop, parcel *added)
{
    guint i = 0;

    while (i < batches->len && g_strcmp0(g_array_index(batches, hop_batch, i).hop, hop) != 0)
        i++;
    if (i == batches->len)
        g_array_append_vals(batches, &(hop_batch){hop, parcels_new()}, 1);
    g_ptr_array_add(g_array_index(batches, hop_batch, i).parcels, added);
}

void hop_batches_withdraw(const GArray *batches, uint64_t key, GPtrArray *withdrawn)
{
    for (guint i = 0; i < batches->len; i++)
        parcels_withdraw(g_array_index(batches, hop_batch, i).parcels, key, withdrawn);
}

/* What a parcel has in common with those that it stays with. */
static gpointer group_of(parcel *item)
{
    bool is_large =
        item->document != NULL && g_bytes_get_size(item->document) > g_bytes_get_size(item->head);

    return is_large ? (gpointer)item->document : item;
}

GArray *parcels_halve(const GPtrArray *parcels, const char *hop)
{
    GHashTable *numbers = g_hash_table_new(NULL, NULL);
    GArray *halves = NULL;

    for (guint i = 0; i < parcels->len; i++) {
        gpointer group = group_of(parcels->pdata[i]);

        if (!g_hash_table_contains(numbers, group))
            g_hash_table_insert(numbers, group, GUINT_TO_POINTER(g_hash_table_size(numbers)));
    }

    guint groups = g_hash_table_size(numbers);

    if (groups > 1) {
        hop_batch half[] = {{hop, parcels_new()}, {hop, parcels_new()}};

        for (guint i = 0; i < parcels->len; i++) {
            guint number =
                GPOINTER_TO_UINT(g_hash_table_lookup(numbers, group_of(parcels->pdata[i])));

            g_ptr_array_add(half[number >= groups / 2].parcels, parcel_copy(parcels->pdata[i]));
        }
        halves = g_array_append_vals(hop_batches_new(), half, G_N_ELEMENTS(half));
    }
    g_hash_table_destroy(numbers);
    return halves;
}
