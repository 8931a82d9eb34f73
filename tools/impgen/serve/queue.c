#include "impgen/serve/queue.h"

#include "lib/cli/cli.h"

#include <glib/gstdio.h>

static void free_consignment(gpointer bags)
{
    g_array_unref(((consignment *)bags)->keys);
    g_free(((consignment *)bags)->name);
    g_free(bags);
}

static void free_line(gpointer line)
{
    g_queue_free_full(line, free_consignment);
}

static GQueue *line_for(const queue *self, const char *hop)
{
    GQueue *line = g_hash_table_lookup(self->waiting, hop);

    if (line == NULL)
        g_hash_table_insert(self->waiting, g_strdup(hop), line = g_queue_new());
    return line;
}

static bool write_bags(const queue *self, const char *name, const GPtrArray *parcels)
{
    GString *bags = g_string_new(NULL);

    if (parcels->len > 0)
        parcels_pack(bags, parcels);

    bool written = spool_write(self->spool, SPOOL_QUEUE, name, octets_of_buffer(bags));

    buffer_free(bags);
    return written;
}

/* Takes `name`. */
static void enter(const queue *self, char *name, const char *hop, const GPtrArray *parcels)
{
    consignment *bags = g_new(consignment, 1);

    *bags = (consignment){
        .name = name, .hop = hop, .keys = g_array_new(FALSE, FALSE, sizeof(uint64_t))};
    for (guint i = 0; i < parcels->len; i++) {
        const parcel *item = parcels->pdata[i];

        if (!parcel_is_reply(item)) {
            g_array_append_val(bags->keys, item->key);
            g_hash_table_replace(self->by_key, g_memdup2(&item->key, sizeof item->key), bags);
        }
    }
    g_queue_push_tail(line_for(self, hop), bags);
}

bool queue_add(queue *self, const char *hop, const GPtrArray *parcels)
{
    char *name = g_strdup_printf("%019" G_GUINT64_FORMAT ".imp", ++self->serial);
    bool written = write_bags(self, name, parcels);

    if (written)
        enter(self, name, hop, parcels);
    else
        g_free(name);
    return written;
}

static GString *read_file(const queue *self, const char *name)
{
    char *path = spool_path(self->spool, SPOOL_QUEUE, name);
    char *data = NULL;
    gsize size = 0;
    GError *error = NULL;

    if (!g_file_get_contents(path, &data, &size, &error))
        cli_say("%s", error->message);

    GString *bags = buffer_of(octets_of(data, size));

    g_clear_error(&error);
    g_free(data);
    g_free(path);
    return bags;
}

GString *queue_read(const queue *self, const consignment *bags)
{
    return read_file(self, bags->name);
}

static GPtrArray *read_parcels(const queue *self, const char *name)
{
    GString *bags = read_file(self, name);
    GPtrArray *parcels = parcels_new();

    parcels_unpack_all(parcels, self->decoder, octets_of_buffer(bags));
    buffer_free(bags);
    return parcels;
}

static void remove_file(const queue *self, const char *name)
{
    char *path = spool_path(self->spool, SPOOL_QUEUE, name);

    g_unlink(path);
    g_free(path);
}

static void recover(queue *self, const agent *router, const char *name)
{
    GPtrArray *parcels = read_parcels(self, name);
    GArray *batches = hop_batches_new();
    bool routed = true;

    for (guint i = 0; i < parcels->len; i++) {
        dispatch way = agent_route(router, g_steal_pointer(&parcels->pdata[i]));

        routed &= way.hop != NULL;
        hop_batches_add(batches, way.hop, way.parcel);
    }

    const hop_batch *batch = (const hop_batch *)(const void *)batches->data;

    if (routed && batches->len == 1) {
        enter(self, g_strdup(name), batch->hop, batch->parcels);
    } else {
        for (guint i = 0; routed && i < batches->len; i++)
            routed = queue_add(self, batch[i].hop, batch[i].parcels);
        if (routed)
            remove_file(self, name);
        else
            cli_say("%s/%s/%s has no route now, and stays where it is", self->spool->path,
                    SPOOL_QUEUE, name);
    }
    g_array_unref(batches);
    g_ptr_array_unref(parcels);
}

queue queue_open(const spool *folder, const agent *router)
{
    queue self = {folder, router->decoder,
                  g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_line),
                  g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL), 0};
    char *path = spool_path(folder, SPOOL_QUEUE, NULL);
    GDir *listing = g_dir_open(path, 0, NULL);
    GSList *names = NULL;

    for (const char *name; listing != NULL && (name = g_dir_read_name(listing)) != NULL;) {
        uint64_t serial = g_ascii_strtoull(name, NULL, 10);

        names = g_slist_prepend(names, g_strdup(name));
        self.serial = MAX(self.serial, serial);
    }
    names = g_slist_sort(names, (GCompareFunc)strcmp);
    for (const GSList *name = names; name != NULL; name = name->next)
        recover(&self, router, name->data);
    g_slist_free_full(names, g_free);
    g_clear_pointer(&listing, g_dir_close);
    g_free(path);
    return self;
}

void queue_close(const queue *self)
{
    g_hash_table_destroy(self->by_key);
    g_hash_table_destroy(self->waiting);
}

consignment *queue_take(const queue *self, const char *hop)
{
    return g_queue_pop_head(line_for(self, hop));
}

void queue_return(const queue *self, consignment *bags)
{
    bags->is_out = false;
    g_queue_push_head(line_for(self, bags->hop), bags);
}

void queue_finish(const queue *self, consignment *bags)
{
    for (guint i = 0; i < bags->keys->len; i++) {
        const uint64_t *key = &g_array_index(bags->keys, uint64_t, i);

        if (g_hash_table_lookup(self->by_key, key) == bags)
            g_hash_table_remove(self->by_key, key);
    }
    remove_file(self, bags->name);
    free_consignment(bags);
}

parcel *queue_withdraw(const queue *self, uint64_t key)
{
    const consignment *bags = g_hash_table_lookup(self->by_key, &key);

    if (bags == NULL || bags->is_out)
        return NULL;

    GPtrArray *parcels = read_parcels(self, bags->name);
    parcel *found = NULL;

    for (guint i = 0; found == NULL && i < parcels->len; i++) {
        const parcel *item = parcels->pdata[i];

        if (item->key == key && !parcel_is_reply(item))
            found = g_ptr_array_steal_index(parcels, i);
    }
    if (found != NULL && !write_bags(self, bags->name, parcels))
        g_clear_pointer(&found, parcel_free);
    g_ptr_array_unref(parcels);
    return found;
}
