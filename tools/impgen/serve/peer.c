#include "impgen/serve/peer.h"

#include <sys/socket.h>

enum {
    TURN_MICROSECONDS = 5000,
    MOST_UNWRITTEN = 1 << 20 /* with more, it reads nothing until the other side does */
};

/*
 * RFC 759 has no acknowledgement from hop to hop, so a clean close stands for one. With this, a
 * process that is killed resets its connections instead.
 */
static void set_abortive(GSocket *socket, bool abortive)
{
    struct linger setting = {.l_onoff = abortive};

    setsockopt(g_socket_get_fd(socket), SOL_SOCKET, SO_LINGER, &setting, sizeof setting);
}

static bool has_work(const peer *self)
{
    return self->parcels != NULL || self->bags.length > 0;
}

static size_t unwritten(const peer *self)
{
    return self->output->len - self->written;
}

bool peer_is_settled(const peer *self)
{
    return !self->connecting && !has_work(self) && unwritten(self) == 0;
}

static void unwatch(peer *self)
{
    if (self->watch != NULL)
        g_source_destroy(self->watch);
    g_clear_pointer(&self->watch, g_source_unref);
}

void peer_close(peer *self, bool cleanly)
{
    budget_remove(&self->pool->state, &self->entry);
    self->pool->closed(self, cleanly);
    set_abortive(self->socket, !cleanly);
    unwatch(self);
    g_clear_handle_id(&self->worker, g_source_remove);
    g_object_unref(self->socket);
    framer_clear(&self->framer);
    g_queue_clear_full(&self->bags, (GDestroyNotify)g_bytes_unref);
    g_clear_pointer(&self->parcels, g_ptr_array_unref);
    buffer_free(self->output);
    g_free(self);
}

static void release(budget_entry *entry, release_reason reason)
{
    (void)reason;
    peer_close((peer *)entry, false);
}

static void note_activity(peer *self)
{
    self->active_at = g_get_monotonic_time();
    budget_charge(&self->pool->state, &self->entry,
                  sizeof *self + framer_footprint(&self->framer) + self->output->allocated_len);
}

static gboolean on_ready(GSocket *socket, GIOCondition condition, gpointer context);

static void watch_for(peer *self, GIOCondition wanted)
{
    if (self->watch != NULL && wanted == self->watched)
        return;
    unwatch(self);
    self->watched = wanted;
    if (wanted == 0)
        return;
    self->watch = g_socket_create_source(self->socket, wanted, NULL);
    g_source_set_callback(self->watch, G_SOURCE_FUNC(on_ready), self, NULL);
    g_source_attach(self->watch, NULL);
}

static void work(peer *self)
{
    gint64 deadline = g_get_monotonic_time() + TURN_MICROSECONDS;

    while (has_work(self) && g_get_monotonic_time() < deadline) {
        if (self->parcels == NULL) {
            GBytes *bag = g_queue_pop_head(&self->bags);

            parcels_unpack(self->parcels = parcels_new(), self->pool->decoder,
                           octets_of_bytes(bag));
            self->next_parcel = 0;
            g_bytes_unref(bag);
        } else if (self->next_parcel < self->parcels->len) {
            self->pool->take(self, g_steal_pointer(&self->parcels->pdata[self->next_parcel++]));
        } else {
            g_clear_pointer(&self->parcels, g_ptr_array_unref);
            self->pool->end_bag(self);
        }
        note_activity(self);
    }
}

static void wake(peer *self);

static gboolean on_turn(gpointer context)
{
    peer *self = context;
    budget *state = &self->pool->state;

    self->worker = 0;
    work(self);
    if (has_work(self))
        wake(self);
    if (peer_is_settled(self) && self->is_ours && !self->output_ended)
        self->output_ended = g_socket_shutdown(self->socket, FALSE, TRUE, NULL);
    if (peer_is_settled(self) && self->input_ended && self->awaited == 0) {
        peer_close(self, true);
    } else {
        bool reads = !self->connecting && !self->input_ended && !has_work(self) &&
                     (self->is_ours || unwritten(self) < MOST_UNWRITTEN);

        watch_for(self,
                  (reads ? G_IO_IN : 0) | (self->connecting || unwritten(self) > 0 ? G_IO_OUT : 0));
    }
    budget_enforce(state);
    return G_SOURCE_REMOVE;
}

/* Looks again at what the peer is waiting for, soon. */
static void wake(peer *self)
{
    if (self->worker == 0)
        self->worker = g_idle_add_full(G_PRIORITY_DEFAULT, on_turn, self, NULL);
}

static void read_some(peer *self, GError **error)
{
    char piece[1 << 16];
    gssize got = g_socket_receive(self->socket, piece, sizeof piece, NULL, error);
    imp_unit unit;

    if (got < 0)
        return;
    self->input_ended = got == 0;
    framer_push(&self->framer, octets_of(piece, (size_t)got));
    while (framer_next(&self->framer, self->input_ended, &unit)) {
        if (unit.kind == UNIT_BAG)
            g_queue_push_tail(&self->bags, g_bytes_new(unit.data.data, unit.data.size));
    }
    if (has_work(self) || self->input_ended)
        watch_for(self, unwritten(self) > 0 ? G_IO_OUT : 0);
}

static void write_some(peer *self, GError **error)
{
    gssize sent = g_socket_send(self->socket, self->output->str + self->written, unwritten(self),
                                NULL, error);

    if (sent < 0)
        return;
    self->written += (size_t)sent;
    if (self->written > self->output->len / 2) {
        GString *rest = buffer_of(octets_from(octets_of_buffer(self->output), self->written));

        buffer_free(self->output);
        self->output = rest;
        self->written = 0;
    }
}

static gboolean on_ready(GSocket *socket, GIOCondition condition, gpointer context)
{
    peer *self = context;
    GError *error = NULL;

    if (self->connecting && g_socket_check_connect_result(socket, &error)) {
        self->connecting = false;
        self->pool->connected(self);
    }
    if (error == NULL && unwritten(self) > 0 && (condition & (G_IO_OUT | G_IO_ERR | G_IO_HUP)) != 0)
        write_some(self, &error);
    if (error == NULL && (self->watched & G_IO_IN) != 0 &&
        (condition & (G_IO_IN | G_IO_ERR | G_IO_HUP)) != 0)
        read_some(self, &error);
    if (error != NULL && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK)) {
        peer_close(self, false);
    } else {
        note_activity(self);
        wake(self);
    }
    g_clear_error(&error);
    return G_SOURCE_CONTINUE;
}

peer *peer_new(peer_pool *pool, GSocket *socket, bool is_ours)
{
    peer *self = g_new(peer, 1);

    *self = (peer){.entry.release = release,
                   .pool = pool,
                   .socket = socket,
                   .output = g_string_new(NULL),
                   .is_ours = is_ours,
                   .connecting = is_ours};
    framer_init(&self->framer, pool->decoder, true);
    g_socket_set_blocking(socket, FALSE);
    set_abortive(socket, true);
    note_activity(self);
    wake(self);
    return self;
}

void peer_send(peer *self, elem_octets bags)
{
    append_octets(self->output, bags);
    note_activity(self);
    wake(self);
}
