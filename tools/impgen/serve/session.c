#include "impgen/serve/session.h"

#include "base/calendar.h"
#include "impgen/serve/key_index.h"
#include "impgen/serve/withdrawal.h"

/* A job that a session has given to the disk, with what it needs when that is done. */
typedef struct errand {
    session *session;
    dispatch way;
    GArray *batches;
} errand;

elem_time time_now(void)
{
    return time_of_nanoseconds(g_get_real_time() * 1000);
}

static errand *begin_errand(session *self, dispatch way, GArray *batches)
{
    session_hold(self);
    return g_memdup2(&(errand){self, way, batches}, sizeof(errand));
}

/* Takes `outbox`, which is what has come of it. */
static void end_errand(errand *done, GArray *outbox)
{
    session_dispatch(done->session, outbox);
    session_release(done->session);
    parcel_free(done->way.parcel);
    g_clear_pointer(&done->batches, g_array_unref);
    g_free(done);
}

static void tell(const session *self, const parcel *item, const char *fate, const char *why)
{
    GString *summary = g_string_new(NULL);

    parcel_append_summary(summary, self->mpm->agent.decoder, item);
    log_say(&self->mpm->log, "%s: %s %s: %s%s%s", self->name, summary->str, fate, why,
            item->fault != NULL ? ": " : "", item->fault != NULL ? item->fault : "");
    buffer_free(summary);
}

/* The reset tells the other side to send its bag again. */
static void drop(session *self, const parcel *item, const char *why)
{
    tell(self, item, "is dropped", why);
    self->has_failed = true;
    if (self->peer != NULL)
        peer_refuse(self->peer, "a message could be neither kept nor answered");
}

/* Replies that go back on the connection of their request. */

static size_t count_awaited(const session *self, uint64_t key)
{
    return GPOINTER_TO_SIZE(g_hash_table_lookup(self->keys, &key));
}

static void set_awaited(session *self, uint64_t key, size_t count)
{
    size_t before = count_awaited(self, key);

    self->peer->awaited += count - before;
    if (before == 0)
        key_index_add(self->mpm->callers, key, self);
    if (count > 0) {
        g_hash_table_replace(self->keys, g_memdup2(&key, sizeof key), GSIZE_TO_POINTER(count));
    } else {
        g_hash_table_remove(self->keys, &key);
        key_index_remove(self->mpm->callers, key, self);
    }
}

bool session_is_awaited(const live_mpm *mpm, const dispatch *way)
{
    return way->goes_back && key_index_find(mpm->callers, way->parcel->key) != NULL;
}

static void flush_replies(const session *self)
{
    if (self->replies->len == 0)
        return;

    GString *bag = g_string_new(NULL);

    parcels_pack(bag, self->replies);
    g_ptr_array_set_size(self->replies, 0);
    peer_send(self->peer, octets_of_buffer(bag));
    buffer_free(bag);
}

static void send_back(session *source, parcel *reply)
{
    session *caller = count_awaited(source, reply->key) > 0
                          ? source
                          : key_index_find(source->mpm->callers, reply->key)->data;

    set_awaited(caller, reply->key, count_awaited(caller, reply->key) - 1);
    g_ptr_array_add(caller->replies, reply);
    if (caller != source)
        flush_replies(caller);
}

/* What goes to the disk. */

static void on_stored(void *context, bool succeeded)
{
    errand *done = context;
    GArray *outbox = outbox_new();

    agent_stored(&done->session->mpm->agent, &done->way, succeeded, time_now(), outbox);
    end_errand(done, outbox);
}

static void on_reply_kept(void *context, bool succeeded)
{
    errand *done = context;

    if (!succeeded)
        drop(done->session, done->way.parcel, "it cannot be kept");
    else if (done->way.why != NULL)
        tell(done->session, done->way.parcel, "goes no further than " SPOOL_REPLIES, done->way.why);
    end_errand(done, outbox_new());
}

static void on_queued(void *context, bool succeeded)
{
    errand *done = context;
    live_mpm *mpm = done->session->mpm;
    GArray *outbox = outbox_new();
    const GPtrArray *parcels = g_array_index(done->batches, hop_batch, 0).parcels;

    for (guint i = 0; !succeeded && i < parcels->len; i++) {
        if (parcel_is_reply(parcels->pdata[i]))
            drop(done->session, parcels->pdata[i], "it cannot be queued");
        else
            agent_turn_back(&mpm->agent, parcels->pdata[i], TURNED_FOR_ROOM, time_now(), outbox);
    }
    end_errand(done, outbox);
    mpm->queued(mpm->context);
}

/* Each hop's batch by itself, so that one that is too large for the disk harms no other. */
static void queue_onward(session *self)
{
    for (guint i = 0; i < self->onward->len; i++) {
        const hop_batch *batch = &g_array_index(self->onward, hop_batch, i);

        if (batch->parcels->len == 0)
            continue;

        GArray *one = hop_batches_new();

        g_array_append_vals(one, &(hop_batch){batch->hop, g_ptr_array_ref(batch->parcels)}, 1);
        queue_replace(&self->mpm->queue, NULL, one, on_queued,
                      begin_errand(self, (dispatch){0}, one));
    }
    g_array_set_size(self->onward, 0);
}

/* Takes the parcel. */
static void carry_out(session *self, dispatch way)
{
    store *files = &self->mpm->store;

    if (session_is_awaited(self->mpm, &way)) {
        send_back(self, way.parcel);
    } else if (way.kind == DISPATCH_STORE) {
        store_document(files, way.user, way.parcel, on_stored, begin_errand(self, way, NULL));
    } else if (way.hop != NULL) {
        hop_batches_add(self->onward, way.hop, way.parcel);
    } else {
        if (way.kind == DISPATCH_SEND)
            way.why = "it has no route, and no connection waits for it";
        store_reply(files, way.parcel, on_reply_kept, begin_errand(self, way, NULL));
    }
}

void session_dispatch(session *self, GArray *outbox)
{
    for (guint i = 0; i < outbox->len; i++) {
        dispatch *way = &g_array_index(outbox, dispatch, i);

        if (way->kind == DISPATCH_REFUSED) {
            tell(self, way->parcel, "is refused", way->why);
        } else if (way->kind == DISPATCH_DROPPED) {
            drop(self, way->parcel, way->why);
        } else {
            carry_out(self, *way);
            way->parcel = NULL;
        }
    }
    g_array_unref(outbox);
}

/* What comes from the peer. */

static void on_withdrawn(void *context, withdrawal_end end, GPtrArray *withdrawn)
{
    errand *done = context;
    const session *self = done->session;
    agent *mpm = &self->mpm->agent;
    GArray *outbox = outbox_new();
    uint64_t key;

    /* The request may be in the same bag as its CANCEL, and so not in the queue yet. */
    if (end == WITHDRAWAL_DONE && agent_cancels(mpm, done->way.parcel, &key))
        hop_batches_withdraw(self->onward, key, withdrawn);
    if (end == WITHDRAWAL_FAILED)
        agent_cancel_failed(mpm, done->way.parcel, time_now(), outbox);
    else if (end == WITHDRAWAL_DONE && withdrawn->len > 0)
        agent_cancelled(mpm, done->way.parcel, withdrawn, time_now(), outbox);
    else
        agent_handle(mpm, g_steal_pointer(&done->way.parcel), time_now(), outbox);
    g_ptr_array_unref(withdrawn);
    end_errand(done, outbox);
}

static void on_parcel(peer *source, parcel *taken)
{
    session *self = source->data;
    live_mpm *mpm = self->mpm;
    uint64_t key;

    if (!source->is_ours && agent_replies_back(&mpm->agent, taken))
        set_awaited(self, taken->key, count_awaited(self, taken->key) + 1);
    if (agent_cancels(&mpm->agent, taken, &key)) {
        withdrawal_begin(&mpm->withdrawals, &mpm->queue, key, on_withdrawn,
                         begin_errand(self, (dispatch){.parcel = taken}, NULL));
    } else {
        GArray *outbox = outbox_new();

        agent_handle(&mpm->agent, taken, time_now(), outbox);
        session_dispatch(self, outbox);
    }
}

static bool on_end_of_bag(peer *source)
{
    session *self = source->data;

    queue_onward(self);
    if (self->holds == 0)
        flush_replies(self);
    return self->holds == 0;
}

static void on_connected(peer *called)
{
    session *self = called->data;

    self->owner->connected(self);
}

static void on_closed(peer *closing, const char *trouble)
{
    session *self = closing->data;
    GHashTableIter each;
    gpointer key;

    self->owner->closed(self, trouble);
    for (g_hash_table_iter_init(&each, self->keys); g_hash_table_iter_next(&each, &key, NULL);)
        key_index_remove(self->mpm->callers, *(const uint64_t *)key, self);
    g_hash_table_remove_all(self->keys);
    self->peer = NULL;
    session_hold(self);
    session_release(self);
}

void sessions_prepare(live_mpm *mpm)
{
    mpm->peers.take = on_parcel;
    mpm->peers.end_bag = on_end_of_bag;
    mpm->peers.connected = on_connected;
    mpm->peers.closed = on_closed;
}

session *session_new(live_mpm *mpm, const session_owner *owner, void *data, const char *name,
                     GSocket *socket, bool is_ours)
{
    session *self = g_new(session, 1);

    *self = (session){.mpm = mpm,
                      .owner = owner,
                      .data = data,
                      .name = g_strdup(name),
                      .holds = socket == NULL,
                      .onward = hop_batches_new(),
                      .replies = parcels_new(),
                      .keys = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
    if (socket != NULL) {
        self->peer = peer_new(&mpm->peers, socket, self->name, is_ours);
        self->peer->data = self;
    }
    return self;
}

void session_hold(session *self)
{
    if (self->holds++ == 0 && self->peer != NULL)
        peer_hold(self->peer, true);
}

void session_release(session *self)
{
    if (self->peer == NULL && self->holds == 1)
        queue_onward(self);
    if (--self->holds > 0)
        return;
    if (self->peer != NULL) {
        peer_hold(self->peer, false);
        return;
    }
    if (self->owner->ended != NULL)
        self->owner->ended(self);
    g_hash_table_destroy(self->keys);
    g_ptr_array_unref(self->replies);
    g_array_unref(self->onward);
    g_free(self->name);
    g_free(self);
}
