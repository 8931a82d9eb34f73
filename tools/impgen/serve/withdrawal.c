#include "impgen/serve/withdrawal.h"

#include "impgen/serve/key_index.h"

typedef struct withdrawal {
    GQueue *waiting;
    queue *queue;
    uint64_t key;
    withdrawal_done *done;
    void *context;
    consignment *bags; /* in hand */
    guint confirmed;   /* how many of `withdrawn` have left the disk */
    GPtrArray *withdrawn;
    bool has_failed;
} withdrawal;

static void proceed(GQueue *waiting);

static void on_replaced(void *context, bool succeeded)
{
    withdrawal *self = context;

    self->has_failed = !succeeded;
    self->confirmed = succeeded ? self->withdrawn->len : self->confirmed;
    proceed(self->waiting);
}

static void on_unpacked(void *context, GPtrArray *parcels)
{
    withdrawal *self = context;

    if (parcels == NULL) {
        queue_return(self->queue, self->bags);
        on_replaced(self, false);
        return;
    }

    GArray *rest = hop_batches_new();

    parcels_withdraw(parcels, self->key, self->withdrawn);
    if (parcels->len > 0)
        g_array_append_vals(rest, &(hop_batch){self->bags->hop, g_ptr_array_ref(parcels)}, 1);
    queue_replace(self->queue, self->bags, rest, on_replaced, self);
    g_array_unref(rest);
    g_ptr_array_unref(parcels);
}

static bool is_too_late(const GList *copies)
{
    for (; copies != NULL; copies = copies->next) {
        const consignment *bags = copies->data;

        if (bags->position == NULL || bags->may_have_arrived)
            return true;
    }
    return false;
}

/* Ends the first withdrawals, until one must wait for the disk. */
static void proceed(GQueue *waiting)
{
    for (withdrawal *self; (self = g_queue_peek_head(waiting)) != NULL;) {
        const GList *copies = key_index_find(self->queue->by_key, self->key);

        if (copies != NULL && !self->has_failed && !is_too_late(copies)) {
            queue_take(self->bags = copies->data);
            queue_unpack(self->queue, self->bags, on_unpacked, self);
            return;
        }

        withdrawal_end end = copies != NULL ? WITHDRAWAL_TOO_LATE : WITHDRAWAL_DONE;

        g_ptr_array_set_size(self->withdrawn, (gint)self->confirmed);
        self->done(self->context, self->has_failed ? WITHDRAWAL_FAILED : end, self->withdrawn);
        g_free(g_queue_pop_head(waiting));
    }
}

void withdrawal_begin(GQueue *waiting, queue *from, uint64_t key, withdrawal_done *done,
                      void *context)
{
    withdrawal self = {waiting, from, key, done, context, .withdrawn = parcels_new()};

    g_queue_push_tail(waiting, g_memdup2(&self, sizeof self));
    if (waiting->length == 1)
        proceed(waiting);
}
