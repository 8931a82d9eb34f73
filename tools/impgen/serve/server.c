#include "impgen/serve/server.h"

#include "base/calendar.h"
#include "impgen/serve/peer.h"
#include "impgen/serve/queue.h"
#include "lib/cli/cli.h"

#include <glib-unix.h>
#include <sys/resource.h>
#include <sys/socket.h>

enum {
    TICK_MILLISECONDS = 200,
    MOST_FAILURES = 6,     /* the wait before the next try doubles with each, up to this many */
    MOST_CONNECTIONS = 64, /* to one hop */
    SPARE_FILES = 64,
    /* A peer that has sent all, and only waits for replies, gets this part of the patience. */
    LINGER_SHARE = 4
};

typedef struct hop_state {
    const char *name;
    GSocketAddress *address;
    unsigned connections;
    unsigned failures;
    bool is_calling;
    gint64 retry_at;
} hop_state;

typedef struct server {
    const server_settings *settings;
    agent agent;
    spool spool;
    queue queue;
    peer_pool peers;
    GArray *hops;
    GHashTable *callers; /* who waits for the reply with each key */
    GSocket *listener;
    size_t most_peers;
} server;

/* What the server keeps for each peer. */
typedef struct session {
    GArray *onward;     /* what has come of the current bag, by next hop */
    GPtrArray *replies; /* for this peer */
    GHashTable *keys;   /* how many replies it waits for with each */
    hop_state *hop;     /* if the connection is ours */
    consignment *carried;
} session;

static elem_time now(void)
{
    return time_of_nanoseconds(g_get_real_time() * 1000);
}

static void add_peer(server *self, GSocket *socket, hop_state *hop, consignment *carried)
{
    session *own = g_new(session, 1);
    peer *added = peer_new(&self->peers, socket, hop != NULL);

    *own =
        (session){hop_batches_new(), parcels_new(),
                  g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL), hop, carried};
    added->data = own;
}

static void note_failure(hop_state *hop)
{
    if (hop->failures == 0)
        cli_say("cannot hand bags to %s; they wait in the spool", hop->name);
    hop->retry_at =
        g_get_monotonic_time() + ((gint64)TICK_MILLISECONDS * 1000 << hop->failures) / 2;
    hop->failures = MIN(hop->failures + 1, MOST_FAILURES);
}

/* One connection is opened at a time, so that the bags for a hop set out in their order. */
static void call(server *self, hop_state *hop)
{
    if (hop->is_calling || hop->connections == MOST_CONNECTIONS ||
        g_get_monotonic_time() < hop->retry_at)
        return;

    consignment *bags = queue_take(&self->queue, hop->name);

    if (bags == NULL)
        return;

    GSocket *socket = g_socket_new(g_socket_address_get_family(hop->address), G_SOCKET_TYPE_STREAM,
                                   G_SOCKET_PROTOCOL_DEFAULT, NULL);
    GError *error = NULL;

    if (socket != NULL)
        g_socket_set_blocking(socket, FALSE);
    if (socket != NULL && (g_socket_connect(socket, hop->address, NULL, &error) ||
                           g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PENDING))) {
        hop->is_calling = true;
        hop->connections++;
        add_peer(self, socket, hop, bags);
    } else {
        note_failure(hop);
        queue_return(&self->queue, bags);
        g_clear_object(&socket);
    }
    g_clear_error(&error);
}

static void call_all(server *self)
{
    for (guint i = 0; i < self->hops->len; i++)
        call(self, &g_array_index(self->hops, hop_state, i));
}

static void on_connected(peer *called)
{
    server *self = called->pool->context;
    const session *own = called->data;
    GString *bags = queue_read(&self->queue, own->carried);

    own->carried->is_out = true;
    own->hop->is_calling = false;
    peer_send(called, octets_of_buffer(bags));
    buffer_free(bags);
    call(self, own->hop);
}

static void flush_replies(peer *caller)
{
    const session *own = caller->data;
    GString *bag = g_string_new(NULL);

    if (own->replies->len > 0)
        parcels_pack(bag, own->replies);
    g_ptr_array_set_size(own->replies, 0);
    peer_send(caller, octets_of_buffer(bag));
    buffer_free(bag);
}

static void count_awaited(const server *self, peer *caller, uint64_t key, bool more)
{
    const session *own = caller->data;
    size_t count = GPOINTER_TO_SIZE(g_hash_table_lookup(own->keys, &key));

    count = more ? count + 1 : count - 1;
    caller->awaited = more ? caller->awaited + 1 : caller->awaited - 1;
    if (count > 0) {
        g_hash_table_replace(own->keys, g_memdup2(&key, sizeof key), GSIZE_TO_POINTER(count));
        g_hash_table_replace(self->callers, g_memdup2(&key, sizeof key), caller);
    } else {
        g_hash_table_remove(own->keys, &key);
        g_hash_table_remove(self->callers, &key);
    }
}

static void distribute(const server *self, const peer *source, GArray *outbox)
{
    for (guint i = 0; i < outbox->len; i++) {
        const dispatch *way = &g_array_index(outbox, dispatch, i);
        peer *caller =
            way->goes_back ? g_hash_table_lookup(self->callers, &way->parcel->key) : NULL;

        if (caller != NULL) {
            count_awaited(self, caller, way->parcel->key, false);
            g_ptr_array_add(((session *)caller->data)->replies, way->parcel);
            if (caller != source)
                flush_replies(caller);
        } else if (way->hop != NULL) {
            hop_batches_add(((session *)source->data)->onward, way->hop, way->parcel);
        } else if (way->is_for_here) {
            store_reply(&self->spool, way->parcel);
        } else {
            parcel_free(way->parcel);
        }
    }
    g_array_unref(outbox);
}

static void on_parcel(peer *source, parcel *taken)
{
    server *self = source->pool->context;
    GArray *outbox = g_array_new(FALSE, FALSE, sizeof(dispatch));

    if (!source->is_ours && agent_replies_back(&self->agent, taken))
        count_awaited(self, source, taken->key, true);
    agent_handle(&self->agent, taken, now(), outbox);
    distribute(self, source, outbox);
}

/* A refusal may find no room in its turn, and is then dropped, as any reply is. */
static void queue_onward(server *self, const peer *source)
{
    session *own = source->data;

    while (own->onward->len > 0) {
        GArray *batches = own->onward;
        GArray *outbox = g_array_new(FALSE, FALSE, sizeof(dispatch));

        own->onward = hop_batches_new();
        for (guint i = 0; i < batches->len; i++) {
            const hop_batch *batch = &g_array_index(batches, hop_batch, i);
            bool queued = queue_add(&self->queue, batch->hop, batch->parcels);

            for (guint k = 0; !queued && k < batch->parcels->len; k++)
                agent_refuse(&self->agent, g_steal_pointer(&batch->parcels->pdata[k]), now(),
                             outbox);
        }
        g_array_unref(batches);
        distribute(self, source, outbox);
    }
}

static void on_end_of_bag(peer *source)
{
    queue_onward(source->pool->context, source);
    flush_replies(source);
    call_all(source->pool->context);
}

static void on_closed(peer *closing, bool cleanly)
{
    server *self = closing->pool->context;
    session *own = closing->data;
    GHashTableIter each;
    gpointer key;

    for (g_hash_table_iter_init(&each, own->keys); g_hash_table_iter_next(&each, &key, NULL);) {
        if (g_hash_table_lookup(self->callers, key) == closing)
            g_hash_table_remove(self->callers, key);
    }
    if (own->hop != NULL) {
        own->hop->connections--;
        own->hop->is_calling &= !closing->connecting;
        own->hop->failures *= !cleanly;
        if (!cleanly && self->listener != NULL)
            note_failure(own->hop);
        (cleanly ? queue_finish : queue_return)(&self->queue, own->carried);
    }
    g_hash_table_destroy(own->keys);
    g_ptr_array_unref(own->replies);
    g_array_unref(own->onward);
    g_free(own);
}

static gboolean on_caller(GSocket *listener, GIOCondition condition, gpointer context)
{
    server *self = context;
    GQueue *peers = &self->peers.state.entries;

    (void)condition;
    for (int i = 0; i < SPARE_FILES; i++) {
        GSocket *socket = g_socket_accept(listener, NULL, NULL);

        if (socket == NULL)
            break;
        if (peers->length >= self->most_peers)
            peer_close(peers->head->data, false);
        add_peer(self, socket, NULL, NULL);
    }
    return G_SOURCE_CONTINUE;
}

static gboolean on_tick(gpointer context)
{
    server *self = context;
    gint64 patience = self->settings->patience;

    for (GList *link = self->peers.state.entries.head, *next; link != NULL; link = next) {
        peer *idle = link->data;
        gint64 silence = g_get_monotonic_time() - idle->active_at;
        bool only_waits = peer_is_settled(idle) && (idle->input_ended || idle->is_ours);

        next = link->next;
        if (silence > (only_waits && !idle->is_ours ? patience / LINGER_SHARE : patience))
            peer_close(idle, only_waits);
    }
    call_all(self);
    return G_SOURCE_CONTINUE;
}

static bool store(void *context, const char *user, const parcel *delivery)
{
    const server *self = context;

    return store_document(&self->spool, self->agent.decoder, user, delivery);
}

static parcel *withdraw(void *context, uint64_t key)
{
    return queue_withdraw(&((const server *)context)->queue, key);
}

static size_t count_possible_peers(void)
{
    struct rlimit files = {0};

    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = MIN(files.rlim_max, 1 << 16);
    setrlimit(RLIMIT_NOFILE, &files);
    getrlimit(RLIMIT_NOFILE, &files);
    return (size_t)MAX(files.rlim_cur, 2 * (rlim_t)SPARE_FILES) - SPARE_FILES;
}

static GSource *listen_on(server *self)
{
    GError *error = NULL;

    self->listener = endpoint_bind(self->settings->listen, G_SOCKET_TYPE_STREAM);
    g_socket_set_listen_backlog(self->listener, SOMAXCONN);
    g_socket_set_blocking(self->listener, FALSE);
    if (!g_socket_listen(self->listener, &error))
        cli_fail("%s", error->message);

    GSocketAddress *bound = g_socket_get_local_address(self->listener, NULL);
    GSource *source = g_socket_create_source(self->listener, G_IO_IN, NULL);
    char *name = endpoint_name(bound);

    g_source_set_callback(source, G_SOURCE_FUNC(on_caller), self, NULL);
    g_source_attach(source, NULL);
    cli_say("listening on %s", name);
    g_free(name);
    g_object_unref(bound);
    return source;
}

static gboolean on_signal(gpointer loop)
{
    g_main_loop_quit(loop);
    return G_SOURCE_CONTINUE;
}

static void add_hop(gpointer name, gpointer address, gpointer hops)
{
    g_array_append_vals(hops, &(hop_state){.name = name, .address = address}, 1);
}

void server_run(const server_settings *settings)
{
    elem_decoder *decoder = settings->agent.decoder;
    GMainLoop *loop = g_main_loop_new(NULL, FALSE);
    server self = {
        .settings = settings,
        .agent = settings->agent,
        .spool = store_open(settings->spool, settings->agent.users),
        .peers = {decoder,
                  {.limit = decoder->limits[ELEM_OPTION_MAX_STATE]},
                  on_connected,
                  on_parcel,
                  on_end_of_bag,
                  on_closed,
                  &self},
        .hops = g_array_new(FALSE, FALSE, sizeof(hop_state)),
        .callers = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
        .most_peers = count_possible_peers(),
    };

    self.agent.store = store;
    self.agent.withdraw = withdraw;
    self.agent.context = &self;
    self.queue = queue_open(&self.spool, &self.agent);
    g_hash_table_foreach(settings->hops, add_hop, self.hops);

    guint sources[] = {g_unix_signal_add(SIGINT, on_signal, loop),
                       g_unix_signal_add(SIGTERM, on_signal, loop),
                       g_timeout_add(TICK_MILLISECONDS, on_tick, &self)};
    GSource *acceptor = listen_on(&self);

    g_main_loop_run(loop);
    g_source_destroy(acceptor);
    g_source_unref(acceptor);
    g_clear_object(&self.listener);
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
        g_source_remove(sources[i]);
    budget_drain(&self.peers.state);
    queue_close(&self.queue);
    spool_close(&self.spool);
    g_hash_table_destroy(self.callers);
    g_array_unref(self.hops);
    g_main_loop_unref(loop);
}
