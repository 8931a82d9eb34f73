#include "impgen/serve/server.h"

#include "impgen/serve/acceptor.h"
#include "impgen/serve/key_index.h"
#include "impgen/serve/sender.h"
#include "report/limits.h"

#include <glib-unix.h>
#include <sys/resource.h>

enum {
    TICK_MILLISECONDS = 200,
    MOST_FILES = 1 << 16,
    SPARE_FILES = 16,      /* for the spool, the log and the main loop */
    MOST_CONNECTIONS = 64, /* to one hop */
    /* A peer that has sent all, and only waits for replies, gets this part of the patience. */
    LINGER_SHARE = 4
};

typedef struct server {
    const server_settings *settings;
    live_mpm mpm;
    acceptor acceptor;
    GArray *senders;
} server;

static void call_all(void *context)
{
    const server *self = context;

    for (guint i = 0; i < self->senders->len; i++)
        hop_sender_call(&g_array_index(self->senders, hop_sender, i));
}

static gboolean on_tick(gpointer context)
{
    server *self = context;
    gint64 patience = self->settings->patience * G_USEC_PER_SEC;

    for (GList *link = self->mpm.peers.state.entries.head, *next; link != NULL; link = next) {
        peer *idle = link->data;

        next = link->next;
        if (peer_silence(idle) > (peer_only_waits(idle) ? patience / LINGER_SHARE : patience))
            peer_close(idle, "it has been silent for --timeout");
    }
    acceptor_resume(&self->acceptor);
    store_expire(&self->mpm.store);
    call_all(self);
    return G_SOURCE_CONTINUE;
}

static size_t count_possible_connections(void)
{
    struct rlimit files = {0};

    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = MIN(files.rlim_max, MOST_FILES);
    setrlimit(RLIMIT_NOFILE, &files);
    getrlimit(RLIMIT_NOFILE, &files);
    return (size_t)MAX(files.rlim_cur, SPARE_FILES + 2) - SPARE_FILES;
}

/* Each hop has its own share of the file descriptors. Returns how many are left for callers. */
static size_t add_senders(server *self)
{
    size_t possible = count_possible_connections();
    size_t hops = g_hash_table_size(self->settings->hops);
    size_t each = CLAMP(possible / 2 / MAX(hops, 1), 1, MOST_CONNECTIONS);
    GHashTableIter entry;
    gpointer name;
    gpointer address;

    for (g_hash_table_iter_init(&entry, self->settings->hops);
         g_hash_table_iter_next(&entry, &name, &address);) {
        hop_sender sender = {.mpm = &self->mpm,
                             .hop = name,
                             .address = address,
                             .most_connections = each,
                             .lifetime = self->settings->lifetime * G_USEC_PER_SEC};

        g_array_append_val(self->senders, sender);
    }
    return possible - MIN(hops * each, possible / 2);
}

/* The limits are for what comes in. What was taken grows by a stamp, and must still be read. */
static elem_decoder *unlimited_decoder(const elem_decoder *limited)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);

    for (elem_option limit = 0; limit < (elem_option)LIMIT_COUNT; limit++)
        elem_decoder_set(decoder, limit, limit_table[limit].most);
    decoder->seed = limited->seed;
    return decoder;
}

static void open_mpm(server *self)
{
    const server_settings *settings = self->settings;
    live_mpm *mpm = &self->mpm;

    *mpm = (live_mpm){.agent = settings->agent,
                      .log = {worker_new(), 0},
                      .callers = key_index_new(),
                      .peers = {.decoder = settings->limits,
                                .log = &mpm->log,
                                .state.limit = settings->limits->limits[ELEM_OPTION_MAX_STATE]},
                      .queued = call_all,
                      .context = self};
    mpm->agent.decoder = unlimited_decoder(settings->limits);
    mpm->store = store_open(settings->spool, mpm->agent.users, settings->mark_seconds,
                            mpm->agent.decoder, &mpm->log);
    queue_open(&mpm->queue, &mpm->store.spool, &mpm->agent, &mpm->log);
    sessions_prepare(mpm);
}

static void close_mpm(live_mpm *mpm)
{
    budget_drain(&mpm->peers.state);
    while (mpm->store.disk.pending + mpm->queue.disk.pending + mpm->log.writer.pending > 0)
        g_main_context_iteration(NULL, TRUE);
    queue_close(&mpm->queue);
    store_close(&mpm->store);
    worker_clear(&mpm->log.writer);
    g_hash_table_destroy(mpm->callers);
    elem_decoder_free(mpm->agent.decoder);
}

static gboolean on_signal(gpointer loop)
{
    g_main_loop_quit(loop);
    return G_SOURCE_CONTINUE;
}

void server_run(const server_settings *settings)
{
    GMainLoop *loop = g_main_loop_new(NULL, FALSE);
    server self = {.settings = settings, .senders = g_array_new(FALSE, FALSE, sizeof(hop_sender))};

    open_mpm(&self);

    guint sources[] = {g_unix_signal_add(SIGINT, on_signal, loop),
                       g_unix_signal_add(SIGTERM, on_signal, loop),
                       g_timeout_add(TICK_MILLISECONDS, on_tick, &self)};

    acceptor_open(&self.acceptor, &self.mpm, settings->listen, add_senders(&self));
    call_all(&self);
    g_main_loop_run(loop);
    /* From here on, a second signal ends it at once, which a stalled disk may call for. */
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
        g_source_remove(sources[i]);
    acceptor_close(&self.acceptor);
    for (guint i = 0; i < self.senders->len; i++)
        g_array_index(self.senders, hop_sender, i).is_stopped = true;
    close_mpm(&self.mpm);
    g_array_unref(self.senders);
    g_main_loop_unref(loop);
}
