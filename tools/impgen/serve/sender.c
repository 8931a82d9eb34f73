#include "impgen/serve/sender.h"

#include <errno.h>

enum {
    FIRST_DELAY = G_USEC_PER_SEC / 10,
    MOST_DOUBLINGS = 6, /* of the wait before the next try to connect */
    RESETS_BEFORE_DIVIDING = 2
};

/* An attempt to be rid of one consignment: by handing it over, or by returning it. */
typedef struct attempt {
    hop_sender *sender;
    consignment *bags; /* NULL until there is a connection */
    bool has_succeeded;
    bool was_rejected; /* by the hop, so not for its silence or for a fault of this MPM's */
} attempt;

static attempt *attempt_new(hop_sender *sender, consignment *bags)
{
    return g_memdup2(&(attempt){.sender = sender, .bags = bags}, sizeof(attempt));
}

static void give_up_next(hop_sender *self);

/* A hop that resets a bag does not say which message it minds, or whether it is just the size. */
static void on_unpacked_to_divide(void *context, GPtrArray *parcels)
{
    attempt *try = context;
    live_mpm *mpm = try->sender->mpm;
    GArray *halves = parcels != NULL ? parcels_halve(parcels, try->bags->hop) : NULL;

    if (halves != NULL) {
        log_say(&mpm->log, "%s: the messages of %s will be sent in two bags", try->bags->hop,
                try->bags->name);
        queue_replace(&mpm->queue, try->bags, halves, NULL, NULL);
        g_array_unref(halves);
    } else {
        try->bags->is_indivisible = parcels != NULL;
        queue_postpone(&mpm->queue, try->bags);
    }
    g_clear_pointer(&parcels, g_ptr_array_unref);
    g_free(try);
}

/*
 * The one place where a bag is done with: the hop has closed in order after all of it, or its
 * origin is told why not. Whatever came of that, such as a reply to pass on, is on disk by now.
 */
static void on_ended(session *ended)
{
    attempt *try = ended->data;
    consignment *bags = try->bags;
    queue *waiting = &ended->mpm->queue;

    if (bags == NULL) {
        /* Nothing was taken. */
    } else if (try->has_succeeded && !ended->has_failed) {
        queue_replace(waiting, bags, NULL, NULL, NULL);
    } else if (try->was_rejected && bags->messages > 1 && !bags->is_indivisible &&
               bags->failures + 1 >= RESETS_BEFORE_DIVIDING) {
        queue_unpack(waiting, bags, on_unpacked_to_divide, attempt_new(try->sender, bags));
    } else {
        queue_postpone(waiting, bags);
    }
    g_free(try);
}

/* Returning a bag that has waited too long. */

static bool can_reach_origin(const hop_sender *self, const dispatch *way)
{
    return way->kind != DISPATCH_SEND || session_is_awaited(self->mpm, way) ||
           (way->hop != NULL && strcmp(way->hop, self->hop) != 0);
}

static void on_unpacked_to_return(void *context, GPtrArray *parcels)
{
    session *returning = context;
    attempt *try = returning->data;
    live_mpm *mpm = returning->mpm;
    GArray *outbox = outbox_new();

    try->has_succeeded = parcels != NULL;
    for (guint i = 0; parcels != NULL && i < parcels->len; i++)
        agent_turn_back(&mpm->agent, parcels->pdata[i], TURNED_FOR_AGE, time_now(), outbox);
    for (guint i = 0; i < outbox->len; i++)
        try->has_succeeded &= can_reach_origin(try->sender, &g_array_index(outbox, dispatch, i));
    if (parcels != NULL && !try->has_succeeded) {
        log_say(&mpm->log, "%s: %s is past --give-up, but stays: no reply could reach its origin",
                returning->name, try->bags->name);
        g_array_set_size(outbox, 0);
    }
    try->bags->queued_at = g_get_monotonic_time();
    session_dispatch(returning, outbox);
    session_release(returning);
    g_clear_pointer(&parcels, g_ptr_array_unref);
}

static void on_returned(session *ended)
{
    hop_sender *self = ((const attempt *)ended->data)->sender;

    on_ended(ended);
    self->is_giving_up = false;
    if (self->failures > 0)
        give_up_next(self);
    hop_sender_call(self);
}

static void give_up(hop_sender *self, consignment *bags)
{
    static const session_owner owner = {.ended = on_returned};

    self->is_giving_up = true;
    queue_take(bags);
    queue_unpack(&self->mpm->queue, bags, on_unpacked_to_return,
                 session_new(self->mpm, &owner, attempt_new(self, bags), self->hop, NULL, false));
}

/* For a hop that is down. One at a time, since each is read into memory. */
static void give_up_next(hop_sender *self)
{
    consignment *bags = self->is_giving_up || self->is_stopped
                            ? NULL
                            : queue_find_older(&self->mpm->queue, self->hop,
                                               g_get_monotonic_time() - self->lifetime);

    if (bags != NULL)
        give_up(self, bags);
}

/* Handing a bag over. */

static void fail_to_connect(hop_sender *self, const char *why)
{
    if (self->failures == 0)
        log_say(&self->mpm->log, "cannot hand bags to %s: %s; they wait in the spool", self->hop,
                why);
    self->retry_at =
        g_get_monotonic_time() + ((gint64)FIRST_DELAY << MIN(self->failures, MOST_DOUBLINGS));
    self->failures++;
    give_up_next(self);
}

static void on_read(void *context, GBytes *octets)
{
    session *calling = context;

    if (calling->peer != NULL && octets != NULL)
        peer_send(calling->peer, octets_of_bytes(octets));
    else if (calling->peer != NULL)
        peer_close(calling->peer, "its file cannot be read");
    g_bytes_unref(octets);
    session_release(calling);
}

/* The bag is chosen only now, so that it can be cancelled until the hop answers. */
static void on_connected(session *calling)
{
    attempt *try = calling->data;
    hop_sender *self = try->sender;

    if (self->failures > 0)
        log_say(&self->mpm->log, "%s answers again", self->hop);
    self->failures = 0;
    self->is_calling = false;
    try->bags = queue_next(&self->mpm->queue, self->hop);
    if (try->bags == NULL) {
        peer_send(calling->peer, NO_OCTETS);
        return;
    }
    queue_take(try->bags);
    session_hold(calling);
    queue_read(&self->mpm->queue, try->bags, on_read, calling);
    hop_sender_call(self);
}

static void on_closed(session *calling, const char *trouble)
{
    attempt *try = calling->data;
    hop_sender *self = try->sender;
    const peer *link = calling->peer;

    self->connections--;
    if (link->connecting) {
        self->is_calling = false;
        if (!self->is_stopped)
            fail_to_connect(self, trouble);
    } else if (try->bags != NULL) {
        try->has_succeeded = trouble == NULL;
        try->was_rejected = link->is_broken || link->refusal != NULL;
        try->bags->may_have_arrived |= link->output_ended;
        if (trouble != NULL)
            log_say(&self->mpm->log, "%s has not taken %s, which stays in the queue: %s", self->hop,
                    try->bags->name, trouble);
    }
    hop_sender_call(self);
}

static GSocket *begin_to_connect(GSocketAddress *address, GError **error)
{
    GSocket *socket = g_socket_new(g_socket_address_get_family(address), G_SOCKET_TYPE_STREAM,
                                   G_SOCKET_PROTOCOL_DEFAULT, error);

    if (socket == NULL)
        return NULL;
    g_socket_set_blocking(socket, FALSE);
    /* The hop must not take a bag that was cut short by this MPM's death for a damaged one. */
    if (!socket_set_abortive(socket, true))
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, g_strerror(errno));
    else if (!g_socket_connect(socket, address, NULL, error) &&
             g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_PENDING))
        g_clear_error(error);
    if (*error != NULL)
        g_clear_object(&socket);
    return socket;
}

/* One connection is opened at a time, so that the bags for a hop set out in their order. */
void hop_sender_call(hop_sender *self)
{
    static const session_owner owner = {on_connected, on_closed, on_ended};
    gint64 now = g_get_monotonic_time();
    consignment *next = queue_next(&self->mpm->queue, self->hop);
    GError *error = NULL;

    if (next == NULL || self->is_stopped || self->is_calling)
        return;
    if (next->failures > 0 && now - next->queued_at > self->lifetime && !self->is_giving_up) {
        give_up(self, next);
        return;
    }
    if (self->connections >= self->most_connections || now < self->retry_at)
        return;

    GSocket *socket = begin_to_connect(self->address, &error);

    if (socket != NULL) {
        self->is_calling = true;
        self->connections++;
        session_new(self->mpm, &owner, attempt_new(self, NULL), self->hop, socket, true);
    } else {
        fail_to_connect(self, error->message);
        g_error_free(error);
    }
}
