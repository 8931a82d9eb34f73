#include "impgen/serve/peer.h"

#include <sys/ioctl.h>
#include <sys/socket.h>

enum {
    TURN_MICROSECONDS = 5000,
    MOST_UNWRITTEN = 1 << 20 /* with more, it reads nothing until the other side does */
};

bool socket_set_abortive(GSocket *socket, bool abortive)
{
    struct linger setting = {.l_onoff = abortive};

    return setsockopt(g_socket_get_fd(socket), SOL_SOCKET, SO_LINGER, &setting, sizeof setting) ==
           0;
}

static bool has_work(const peer *self)
{
    return self->parcels != NULL || self->bags.length > 0 || self->is_held;
}

static size_t unwritten(const peer *self)
{
    return self->output->len - self->written;
}

/* Whether the input is over and handled, and all that it has been given is written. */
static bool is_settled(const peer *self)
{
    return self->input_ended && !has_work(self) && unwritten(self) == 0;
}

bool peer_only_waits(const peer *self)
{
    return is_settled(self) && self->refusal == NULL;
}

/* The octets that TCP has not had acknowledged, of which a FIN is one; or -1. */
static int count_unacknowledged(const peer *self)
{
    int count;

    return ioctl(g_socket_get_fd(self->socket), TIOCOUTQ, &count) == 0 ? count : -1;
}

static void unwatch(peer *self)
{
    if (self->watch != NULL)
        g_source_destroy(self->watch);
    g_clear_pointer(&self->watch, g_source_unref);
}

void peer_close(peer *self, const char *trouble)
{
    bool in_order = peer_only_waits(self) && !self->is_broken;

    budget_remove(&self->pool->state, &self->entry);
    if (in_order)
        socket_set_abortive(self->socket, false);
    self->pool->closed(self, in_order ? NULL : (self->refusal != NULL ? self->refusal : trouble));
    unwatch(self);
    g_clear_handle_id(&self->turn, g_source_remove);
    g_object_unref(self->socket);
    framer_clear(&self->framer);
    g_queue_clear_full(&self->bags, (GDestroyNotify)g_bytes_unref);
    g_clear_pointer(&self->parcels, g_ptr_array_unref);
    buffer_free(self->output);
    g_free(self);
}

static void release(budget_entry *entry, release_reason reason)
{
    peer_close((peer *)entry, reason == RELEASE_FOR_ROOM
                                  ? "the connections hold more than --max-state"
                                  : "this MPM is stopping");
}

static void note_activity(peer *self)
{
    self->active_at = g_get_monotonic_time();
    budget_charge(&self->pool->state, &self->entry,
                  sizeof *self + framer_footprint(&self->framer) + self->unhandled +
                      self->output->allocated_len);
}

gint64 peer_silence(peer *self)
{
    /* On a slow link, the kernel may go on sending for long after the last write. */
    if (self->has_sent && self->unacknowledged != 0) {
        int before = self->unacknowledged;

        self->unacknowledged = count_unacknowledged(self);
        if (self->unacknowledged >= 0 && self->unacknowledged < before)
            self->active_at = g_get_monotonic_time();
    }
    return has_work(self) ? 0 : g_get_monotonic_time() - self->active_at;
}

void peer_refuse(peer *self, const char *why)
{
    self->refusal = self->refusal != NULL ? self->refusal : why;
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

/* To send a sound message again would not help if it names no transaction, so that is no reset. */
static void open_bag(peer *self)
{
    bag_losses losses = parcels_unpack(self->parcels = parcels_new(), self->pool->decoder,
                                       octets_of_bytes(g_queue_peek_head(&self->bags)));

    self->next_parcel = 0;
    self->has_taken |= self->parcels->len > 0;
    if (losses.unidentified + losses.unreadable > 0)
        log_say(self->pool->log,
                "%s: messages that are dropped, since they cannot be answered: %zu name no "
                "transaction, %zu are damaged",
                self->name, losses.unidentified, losses.unreadable);
    if (losses.is_incomplete || losses.unreadable > 0)
        peer_refuse(self, "a bag from there cannot be read to its end");
    else if (losses.unidentified > 0 && self->parcels->len == 0)
        peer_refuse(self, "a bag from there has no message that can be answered");
}

static void close_bag(peer *self)
{
    GBytes *bag = g_queue_pop_head(&self->bags);

    self->unhandled -= g_bytes_get_size(bag);
    g_bytes_unref(bag);
    g_clear_pointer(&self->parcels, g_ptr_array_unref);
}

static bool can_work(const peer *self)
{
    return has_work(self) && !self->is_held;
}

static void work(peer *self)
{
    gint64 deadline = g_get_monotonic_time() + TURN_MICROSECONDS;

    while (can_work(self) && g_get_monotonic_time() < deadline) {
        if (self->parcels == NULL)
            open_bag(self);
        else if (self->next_parcel < self->parcels->len)
            self->pool->take(self, g_steal_pointer(&self->parcels->pdata[self->next_parcel++]));
        else if (self->pool->end_bag(self))
            close_bag(self);
        note_activity(self);
    }
}

static void wake(peer *self);

static void break_off(peer *self, GError *error)
{
    self->is_broken = true;
    peer_close(self, error->message);
    g_error_free(error);
}

static GIOCondition conditions_of(const peer *self)
{
    bool reads = !self->input_ended && !has_work(self) &&
                 (self->is_ours ? self->has_sent : unwritten(self) < MOST_UNWRITTEN);

    return (reads ? G_IO_IN : 0) | (self->connecting || unwritten(self) > 0 ? G_IO_OUT : 0);
}

static gboolean on_turn(gpointer context)
{
    peer *self = context;
    budget *state = &self->pool->state;
    GError *error = NULL;

    self->turn = 0;
    work(self);
    if (can_work(self))
        wake(self);
    if (self->is_ours && self->has_sent && unwritten(self) == 0 && !self->output_ended &&
        !self->input_ended)
        self->output_ended = g_socket_shutdown(self->socket, FALSE, TRUE, &error);
    if (is_settled(self) && self->has_skipped && !self->has_taken)
        peer_refuse(self, "it has sent no bag");
    if (error != NULL)
        break_off(self, error);
    else if (is_settled(self) && (self->awaited == 0 || self->refusal != NULL))
        peer_close(self, NULL);
    else
        watch_for(self, conditions_of(self));
    budget_enforce(state);
    return G_SOURCE_REMOVE;
}

/* Looks again at what the peer is waiting for, soon. */
static void wake(peer *self)
{
    if (self->turn == 0)
        self->turn = g_idle_add_full(G_PRIORITY_DEFAULT, on_turn, self, NULL);
}

static void take_unit(peer *self, const imp_unit *unit)
{
    if (unit->kind == UNIT_BAG) {
        g_queue_push_tail(&self->bags, g_bytes_new(unit->data.data, unit->data.size));
        self->unhandled += unit->data.size;
    } else if (unit->kind == UNIT_TOO_LARGE) {
        /* Its messages cannot all be answered, and to hunt for the next bag might find a document.
         */
        peer_refuse(self, "a bag from there is larger than --max-size");
        self->input_ended = true;
        framer_clear(&self->framer);
    } else if (unit->kind != UNIT_PADDING && !self->has_skipped) {
        log_say(self->pool->log, "%s: octets that are no bag are dropped, first at offset %zu",
                self->name, unit->offset);
        self->has_skipped = true;
    }
}

/*
 * A close counts only if it follows the whole bag. One that crossed the bag on its way reads the
 * same, but has not acknowledged it.
 */
static void judge_close(peer *self)
{
    int missing = count_unacknowledged(self);

    if (unwritten(self) == 0 && missing >= 0 && missing <= (self->output_ended ? 1 : 0))
        return;
    peer_refuse(self, "it has closed before it had the whole bag");
    self->is_broken = true;
    self->written = self->output->len;
}

static void read_some(peer *self, GError **error)
{
    char piece[1 << 16];
    gssize got = g_socket_receive(self->socket, piece, sizeof piece, NULL, error);
    imp_unit unit;

    if (got < 0)
        return;
    self->input_ended = got == 0;
    if (got == 0 && self->is_ours)
        judge_close(self);
    framer_push(&self->framer, octets_of(piece, (size_t)got));
    while (framer_next(&self->framer, got == 0, &unit))
        take_unit(self, &unit);
    watch_for(self, conditions_of(self));
}

static void write_some(peer *self, GError **error)
{
    gssize sent = g_socket_send(self->socket, self->output->str + self->written, unwritten(self),
                                NULL, error);

    if (sent < 0)
        return;
    self->written += (size_t)sent;
    self->unacknowledged = INT_MAX;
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
        break_off(self, error);
    } else {
        g_clear_error(&error);
        note_activity(self);
        wake(self);
    }
    return G_SOURCE_CONTINUE;
}

peer *peer_new(peer_pool *pool, GSocket *socket, const char *name, bool is_ours)
{
    peer *self = g_new(peer, 1);

    *self = (peer){.entry.release = release,
                   .pool = pool,
                   .name = name,
                   .socket = socket,
                   .output = g_string_new(NULL),
                   .is_ours = is_ours,
                   .connecting = is_ours};
    framer_init(&self->framer, pool->decoder, true);
    g_socket_set_blocking(socket, FALSE);
    note_activity(self);
    wake(self);
    return self;
}

void peer_send(peer *self, elem_octets bags)
{
    append_octets(self->output, bags);
    self->has_sent = true;
    note_activity(self);
    wake(self);
}

void peer_hold(peer *self, bool is_held)
{
    self->is_held = is_held;
    note_activity(self);
    wake(self);
}
