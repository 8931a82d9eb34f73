#include "impgen/serve/queue.h"

#include "impgen/serve/key_index.h"
#include "lib/cli/cli.h"

#include <errno.h>

enum {
    FIRST_DELAY = G_USEC_PER_SEC / 10,
    LONGEST_DELAY = 300 * G_USEC_PER_SEC,
    MOST_DOUBLINGS = 20
};

static void free_consignment(gpointer data)
{
    consignment *bags = data;

    g_array_unref(bags->keys);
    g_free(bags->name);
    g_free(bags);
}

static void free_line(gpointer line)
{
    for (GSequenceIter *position = g_sequence_get_begin_iter(line);
         !g_sequence_iter_is_end(position); position = g_sequence_iter_next(position))
        free_consignment(g_sequence_get(position));
    g_sequence_free(line);
}

static GSequence *line_for(const queue *self, const char *hop)
{
    GSequence *line = g_hash_table_lookup(self->lines, hop);

    if (line == NULL)
        g_hash_table_insert(self->lines, g_strdup(hop), line = g_sequence_new(NULL));
    return line;
}

/* Takes `name`. */
static consignment *consignment_new(char *name, const hop_batch *batch)
{
    consignment *bags = g_new(consignment, 1);
    gint64 now = g_get_monotonic_time();

    *bags = (consignment){.name = name,
                          .hop = batch->hop,
                          .messages = batch->parcels->len,
                          .keys = g_array_new(FALSE, FALSE, sizeof(uint64_t)),
                          .queued_at = now,
                          .due_at = now};
    for (guint i = 0; i < batch->parcels->len; i++) {
        const parcel *item = batch->parcels->pdata[i];

        if (!parcel_is_reply(item))
            g_array_append_val(bags->keys, item->key);
    }
    return bags;
}

static void enter(const queue *self, consignment *bags)
{
    for (guint i = 0; i < bags->keys->len; i++)
        key_index_add(self->by_key, g_array_index(bags->keys, uint64_t, i), bags);
    queue_return(self, bags);
}

static void forget(const queue *self, consignment *bags)
{
    for (guint i = 0; i < bags->keys->len; i++)
        key_index_remove(self->by_key, g_array_index(bags->keys, uint64_t, i), bags);
    free_consignment(bags);
}

consignment *queue_next(const queue *self, const char *hop)
{
    GSequenceIter *position = g_sequence_get_begin_iter(line_for(self, hop));
    consignment *first = g_sequence_iter_is_end(position) ? NULL : g_sequence_get(position);

    return first != NULL && first->due_at <= g_get_monotonic_time() ? first : NULL;
}

consignment *queue_find_older(const queue *self, const char *hop, gint64 time)
{
    for (GSequenceIter *position = g_sequence_get_begin_iter(line_for(self, hop));
         !g_sequence_iter_is_end(position); position = g_sequence_iter_next(position)) {
        consignment *bags = g_sequence_get(position);

        if (bags->queued_at < time)
            return bags;
    }
    return NULL;
}

void queue_take(consignment *bags)
{
    g_sequence_remove(g_steal_pointer(&bags->position));
}

static gint compare_due(gconstpointer a, gconstpointer b, gpointer unused)
{
    const consignment *one = a;
    const consignment *other = b;

    (void)unused;
    if (one->due_at != other->due_at)
        return one->due_at < other->due_at ? -1 : 1;
    return strcmp(one->name, other->name);
}

void queue_return(const queue *self, consignment *bags)
{
    if (bags->is_gone)
        forget(self, bags);
    else
        bags->position =
            g_sequence_insert_sorted(line_for(self, bags->hop), bags, compare_due, NULL);
}

void queue_postpone(const queue *self, consignment *bags)
{
    gint64 delay = (gint64)FIRST_DELAY << MIN(bags->failures, MOST_DOUBLINGS);

    bags->due_at = g_get_monotonic_time() + MIN(delay, LONGEST_DELAY);
    bags->failures++;
    queue_return(self, bags);
}

/* Reading a file. */

typedef struct reading {
    queue *queue;
    consignment *bags;
    octets_done *take_octets; /* one of these two is NULL */
    parcels_done *take_parcels;
    void *context;
    GBytes *octets;
    GPtrArray *parcels;
    int error;
} reading;

/* NULL unless all is sound, as it was when it was written. */
static GPtrArray *unpack(const queue *self, GBytes *octets)
{
    GPtrArray *parcels = parcels_new();
    bool sound =
        !bag_has_losses(parcels_unpack_all(parcels, self->decoder, octets_of_bytes(octets)));

    for (guint i = 0; i < parcels->len; i++)
        sound &= ((const parcel *)parcels->pdata[i])->fault == NULL;
    if (!sound)
        g_clear_pointer(&parcels, g_ptr_array_unref);
    return parcels;
}

static void read_file(void *data)
{
    reading *job = data;

    job->error = spool_read(job->queue->spool, SPOOL_QUEUE, job->bags->name, &job->octets);
    if (job->error != 0)
        return;
    if (g_bytes_get_size(job->octets) != job->bags->size ||
        (job->take_parcels != NULL && (job->parcels = unpack(job->queue, job->octets)) == NULL))
        job->error = EBADMSG;
    if (job->error != 0 || job->take_parcels != NULL)
        g_clear_pointer(&job->octets, g_bytes_unref);
}

static void tell_unread(const queue *self, const char *name, int error, const char *fate)
{
    log_say(self->log, "cannot read %s/%s/%s: %s; %s", self->spool->path, SPOOL_QUEUE, name,
            error == EBADMSG ? "it has been damaged" : g_strerror(error), fate);
}

static void on_read(void *data)
{
    reading *job = data;

    job->bags->is_gone = job->error == ENOENT;
    if (job->error != 0)
        tell_unread(job->queue, job->bags->name, job->error,
                    job->bags->is_gone ? "it will not be sent" : "it stays in the queue");
    if (job->take_parcels != NULL)
        job->take_parcels(job->context, job->parcels);
    else
        job->take_octets(job->context, job->octets);
    g_free(job);
}

void queue_read(queue *self, consignment *bags, octets_done *done, void *context)
{
    reading job = {.queue = self, .bags = bags, .take_octets = done, .context = context};

    worker_run(&self->disk, read_file, on_read, g_memdup2(&job, sizeof job));
}

void queue_unpack(queue *self, consignment *bags, parcels_done *done, void *context)
{
    reading job = {.queue = self, .bags = bags, .take_parcels = done, .context = context};

    worker_run(&self->disk, read_file, on_read, g_memdup2(&job, sizeof job));
}

/* Changing the files. After a crash a message may be in two of them, but is never in none. */

typedef struct change {
    queue *queue;
    consignment *old;
    GArray *batches;
    GPtrArray *added; /* a consignment for each batch */
    disk_done *done;
    void *context;
    int error;
    int sync_error;
} change;

static change change_new(queue *self, consignment *old, GArray *batches)
{
    change job = {.queue = self,
                  .old = old,
                  .batches = batches != NULL ? g_array_ref(batches) : hop_batches_new(),
                  .added = g_ptr_array_new()};

    for (guint i = 0; i < job.batches->len; i++) {
        consignment *bags =
            consignment_new(g_strdup_printf("%019" G_GUINT64_FORMAT ".imp", ++self->serial),
                            &g_array_index(job.batches, hop_batch, i));

        if (old != NULL) {
            bags->queued_at = old->queued_at;
            bags->due_at = old->due_at;
            bags->may_have_arrived = old->may_have_arrived;
        }
        g_ptr_array_add(job.added, bags);
    }
    return job;
}

static int write_file(const spool *folder, consignment *bags, const hop_batch *batch)
{
    GString *octets = g_string_new(NULL);

    parcels_pack(octets, batch->parcels);
    bags->size = octets->len;

    int error = spool_write(folder, SPOOL_QUEUE, bags->name, octets_of_buffer(octets));

    buffer_free(octets);
    return error;
}

static void change_files(void *data)
{
    change *job = data;
    const spool *folder = job->queue->spool;
    guint tried = 0;

    for (; job->error == 0 && tried < job->added->len; tried++)
        job->error = write_file(folder, job->added->pdata[tried],
                                &g_array_index(job->batches, hop_batch, tried));
    if (job->error == 0 && job->old != NULL &&
        (job->error = spool_remove(folder, SPOOL_QUEUE, job->old->name)) == 0)
        job->sync_error = spool_sync(folder, SPOOL_QUEUE);
    while (job->error != 0 && tried > 0)
        spool_remove(folder, SPOOL_QUEUE, ((consignment *)job->added->pdata[--tried])->name);
}

static void conclude(const change *job)
{
    const queue *self = job->queue;

    if (job->error != 0 || job->sync_error != 0)
        log_say(self->log, "cannot write to %s/%s: %s", self->spool->path, SPOOL_QUEUE,
                g_strerror(job->error != 0 ? job->error : job->sync_error));
    for (guint i = 0; i < job->added->len; i++) {
        if (job->error == 0)
            enter(self, job->added->pdata[i]);
        else
            free_consignment(job->added->pdata[i]);
    }
    g_ptr_array_unref(job->added);
}

static void on_changed(void *data)
{
    change *job = data;

    conclude(job);
    if (job->old != NULL)
        (job->error == 0 ? forget : queue_postpone)(job->queue, job->old);
    if (job->done != NULL)
        job->done(job->context, job->error == 0);
    g_array_unref(job->batches);
    g_free(job);
}

void queue_replace(queue *self, consignment *old, GArray *batches, disk_done *done, void *context)
{
    change job = change_new(self, old, batches);

    job.done = done;
    job.context = context;
    worker_run(&self->disk, change_files, on_changed, g_memdup2(&job, sizeof job));
}

/* Starting from what an earlier run has left. Nobody is connected yet, so this may wait. */

/* Takes the parcels. NULL if one has no route. */
static GArray *route_anew(const agent *router, GPtrArray *parcels)
{
    GArray *batches = hop_batches_new();
    bool routed = true;

    for (guint i = 0; i < parcels->len; i++) {
        dispatch way = agent_route(router, g_steal_pointer(&parcels->pdata[i]));

        routed &= way.hop != NULL;
        hop_batches_add(batches, way.hop, way.parcel);
    }
    g_ptr_array_unref(parcels);
    if (!routed)
        g_clear_pointer(&batches, g_array_unref);
    return batches;
}

static void recover(queue *self, const agent *router, char *name)
{
    GBytes *octets = NULL;
    int error = spool_read(self->spool, SPOOL_QUEUE, name, &octets);
    GPtrArray *parcels = error == 0 ? unpack(self, octets) : NULL;
    bool is_read = parcels != NULL;
    GArray *batches = is_read ? route_anew(router, parcels) : NULL;

    if (!is_read) {
        tell_unread(self, name, error != 0 ? error : EBADMSG, "it stays until the next start");
    } else if (batches == NULL) {
        log_say(self->log, "%s/%s/%s has no route now, and stays where it is", self->spool->path,
                SPOOL_QUEUE, name);
    } else if (batches->len == 1) {
        consignment *bags = consignment_new(g_strdup(name), &g_array_index(batches, hop_batch, 0));

        bags->size = g_bytes_get_size(octets);
        enter(self, bags);
    } else {
        gint64 now = g_get_monotonic_time();
        consignment old = {.name = name, .queued_at = now, .due_at = now};
        change job = change_new(self, &old, batches);

        change_files(&job);
        conclude(&job);
        g_array_unref(job.batches);
        if (job.error != 0)
            log_say(self->log, "%s/%s/%s stays until the next start", self->spool->path,
                    SPOOL_QUEUE, name);
    }
    g_clear_pointer(&batches, g_array_unref);
    g_bytes_unref(octets);
}

static gint compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void queue_open(queue *self, const spool *folder, const agent *router, logger *log)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    int error = spool_list(folder, SPOOL_QUEUE, names);

    /* A new file might get the name of one that was not listed. */
    if (error != 0)
        cli_fail("%s/%s: %s", folder->path, SPOOL_QUEUE, g_strerror(error));
    *self = (queue){.spool = folder,
                    .decoder = router->decoder,
                    .log = log,
                    .disk = worker_new(),
                    .lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_line),
                    .by_key = key_index_new()};
    g_ptr_array_sort(names, compare_names);
    for (guint i = 0; i < names->len; i++) {
        uint64_t serial = g_ascii_strtoull(names->pdata[i], NULL, 10);

        if (serial <= INT64_MAX)
            self->serial = MAX(self->serial, serial);
    }
    for (guint i = 0; i < names->len; i++)
        recover(self, router, names->pdata[i]);
    g_ptr_array_unref(names);
}

void queue_close(const queue *self)
{
    worker_clear(&self->disk);
    g_hash_table_destroy(self->by_key);
    g_hash_table_destroy(self->lines);
}
