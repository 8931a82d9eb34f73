#include "impgen/serve/store.h"

#include "node/mpm_routes.h"

typedef struct storing {
    store *store;
    const char *folder;
    const parcel *parcel;
    disk_done *done;
    void *context;
    int error;
} storing;

store store_open(const char *path, const char *const *users, gint64 mark_seconds,
                 elem_decoder *decoder, logger *log)
{
    GPtrArray *folders = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(folders, g_strdup(SPOOL_QUEUE));
    g_ptr_array_add(folders, g_strdup(SPOOL_REPLIES));
    for (; *users != NULL; users++)
        g_ptr_array_add(folders, g_strdup(*users));
    g_ptr_array_add(folders, NULL);

    store self = {spool_open(path, (const char *const *)folders->pdata, "MPM", mark_seconds),
                  worker_new(), decoder, log};

    g_ptr_array_unref(folders);
    return self;
}

void store_close(const store *self)
{
    worker_clear(&self->disk);
    spool_close(&self->spool);
}

/* Transaction numbers wrap around, so the document is part of what makes a repeat. */
static char *name_of_delivery(const storing *job, elem_octets content, const char *extension)
{
    GString *address = g_string_new(NULL);
    parcel_view view;

    parcel_open(&view, job->store->decoder, job->parcel);
    imp_append_mpm(address, &view.message.id.mpm);

    char *mpm = mpm_canonical_name(address->str);

    g_string_printf(address, "%s/%s/%" G_GINT64_FORMAT "/", job->folder, mpm,
                    view.message.id.pairs[ID_TRANSACTION].element.value);

    char *name = spool_digest_name(octets_of_buffer(address), content, extension);

    parcel_close(&view);
    g_free(mpm);
    buffer_free(address);
    return name;
}

/*
 * A relay gives a document's tags new numbers in each bag, so the name does not depend on them. In
 * a spool of release 0.1.0 it does.
 */
static int write_elements(const storing *job, elem_octets content)
{
    const spool *folder = &job->store->spool;
    GBytes *canonical = document_renumbered(content);
    char *name = name_of_delivery(job, octets_of_bytes(canonical), "elements");
    char *old_name = name_of_delivery(job, content, "elements");
    bool is_repeat = false;
    int error = strcmp(name, old_name) != 0 ? spool_has_written(folder, old_name, &is_repeat) : 0;

    if (error == 0 && !is_repeat)
        error = spool_write_once(folder, job->folder, name, content, &is_repeat);
    g_free(old_name);
    g_free(name);
    g_bytes_unref(canonical);
    return error;
}

static void write_document(void *data)
{
    storing *job = data;
    elem_octets content = octets_of_bytes(job->parcel->document);
    elem_element first;
    bool is_repeat;

    if (element_read(content, 0, &first) != ELEM_OK || first.code != ELEM_TEXT) {
        job->error = write_elements(job, content);
        return;
    }

    char *name = name_of_delivery(job, first.data, "txt");

    job->error = spool_write_once(&job->store->spool, job->folder, name, first.data, &is_repeat);
    g_free(name);
}

static void write_reply(void *data)
{
    storing *job = data;
    GPtrArray *one = parcels_new();
    GString *bag = g_string_new(NULL);

    g_ptr_array_add(one, parcel_copy(job->parcel));
    parcels_pack(bag, one);

    char *name = spool_digest_name(octets_of_buffer(bag), NO_OCTETS, "imp");

    job->error = spool_write(&job->store->spool, job->folder, name, octets_of_buffer(bag));
    g_free(name);
    buffer_free(bag);
    g_ptr_array_unref(one);
}

static void on_written(void *data)
{
    storing *job = data;

    if (job->error != 0)
        log_say(job->store->log, "cannot write to %s/%s: %s", job->store->spool.path, job->folder,
                g_strerror(job->error));
    job->done(job->context, job->error == 0);
    g_free(job);
}

void store_document(store *self, const char *user, const parcel *delivery, disk_done *done,
                    void *context)
{
    storing job = {self, user, delivery, done, context, 0};

    worker_run(&self->disk, write_document, on_written, g_memdup2(&job, sizeof job));
}

void store_reply(store *self, const parcel *reply, disk_done *done, void *context)
{
    storing job = {self, SPOOL_REPLIES, reply, done, context, 0};

    worker_run(&self->disk, write_reply, on_written, g_memdup2(&job, sizeof job));
}

static void expire(void *data)
{
    storing *job = data;

    job->error = spool_expire(&job->store->spool);
}

static void on_expired(void *data)
{
    storing *job = data;

    if (job->error != 0)
        log_say(job->store->log, "cannot remove old marks from %s: %s", job->store->spool.path,
                g_strerror(job->error));
    g_free(job);
}

void store_expire(store *self)
{
    if (spool_expiry_is_due(&self->spool))
        worker_run(&self->disk, expire, on_expired,
                   g_memdup2(&(storing){.store = self}, sizeof(storing)));
}
