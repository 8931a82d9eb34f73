#include "node/pmul_receiver.h"

#include "track/budget.h"

enum {
    MAX_ACK_SIZE = 1024,
    ENTRY_ALLOCATIONS = 4
};

typedef struct incoming {
    budget_entry entry;
    pmul_receiver *owner;
    uint64_t key; /* the Source ID and the Message ID */
    pmul_listener listener;
    GString *origin;
    bool is_for_others;
    bool is_too_large;
    GList turn; /* in `owed`, if its data is set */
    int64_t due;
} incoming;

struct pmul_receiver {
    receiver_settings settings;
    GTree *messages;
    budget state;
    GQueue owed; /* in the order in which they are due */
};

static gint compare_keys(gconstpointer a, gconstpointer b)
{
    uint64_t first = *(const uint64_t *)a;
    uint64_t second = *(const uint64_t *)b;

    return (first > second) - (first < second);
}

static void cancel_answer(incoming *message)
{
    if (message->turn.data != NULL)
        g_queue_unlink(&message->owner->owed, &message->turn);
    message->turn.data = NULL;
}

/* A complete message is acknowledged at once. Of another, more may be on its way. */
static void schedule_answer(incoming *message, int64_t now)
{
    pmul_receiver *self = message->owner;

    cancel_answer(message);
    message->turn.data = message;
    if (message->listener.is_complete) {
        message->due = now;
        g_queue_push_head_link(&self->owed, &message->turn);
    } else {
        message->due = now + self->settings.pause;
        g_queue_push_tail_link(&self->owed, &message->turn);
    }
}

static void tell_abandoned(const incoming *message, abandonment reason)
{
    const receiver_settings *settings = &message->owner->settings;

    if (message->listener.total > 0 && !message->listener.is_complete && !message->is_too_large)
        settings->abandon(settings->context, &message->listener.name, reason);
}

static void forget(incoming *message, abandonment reason)
{
    tell_abandoned(message, reason);
    cancel_answer(message);
    budget_remove(&message->owner->state, &message->entry);
    g_tree_remove(message->owner->messages, &message->key);
    listener_clear(&message->listener);
    buffer_free(message->origin);
    g_free(message);
}

static void release(budget_entry *entry, release_reason reason)
{
    forget((incoming *)entry, reason == RELEASE_FOR_ROOM ? ABANDONED_FOR_ROOM : ABANDONED_AT_END);
}

pmul_receiver *receiver_new(const receiver_settings *settings)
{
    pmul_receiver *self = g_new(pmul_receiver, 1);

    *self = (pmul_receiver){.settings = *settings,
                            .messages = g_tree_new(compare_keys),
                            .state = {.limit = settings->max_state}};
    return self;
}

void receiver_free(pmul_receiver *self)
{
    budget_drain(&self->state);
    g_tree_destroy(self->messages);
    g_free(self);
}

static incoming *begin(pmul_receiver *self, uint64_t key)
{
    incoming *message = g_new(incoming, 1);

    *message = (incoming){.entry = {.release = release},
                          .owner = self,
                          .key = key,
                          .listener = {.node = self->settings.node},
                          .origin = g_string_new(NULL)};
    g_tree_insert(self->messages, &message->key, message);
    return message;
}

/* Whether it has the whole list of destinations, and not a part or an addition. */
static bool lists_all(const pmul_pdu *pdu)
{
    return (pdu->type == PDU_ADDRESS || pdu->type == PDU_FEC_ADDRESS) && pdu->map == 0;
}

/* Data is kept until it is known to be for others, since the Address PDU may have been lost. */
static void heed_addresses(incoming *message, const pmul_pdu *pdu, elem_octets origin)
{
    if (listener_is_named(&message->listener, pdu)) {
        buffer_set(message->origin, origin);
        message->is_for_others = false;
    } else if (lists_all(pdu) && message->listener.total == 0) {
        listener_clear(&message->listener);
        message->is_for_others = true;
    }
}

/* The record stays, so that the rest of the message is neither kept nor asked for. */
static void refuse(incoming *message)
{
    tell_abandoned(message, ABANDONED_FOR_SIZE);
    cancel_answer(message);
    listener_clear(&message->listener);
    /* Only a message that names this node is refused for good, since only that was reported. */
    message->is_too_large = message->listener.total > 0;
}

/* False if it completes the message, and that cannot be stored. */
static bool take(incoming *message, const pmul_pdu *pdu, int64_t now)
{
    const receiver_settings *settings = &message->owner->settings;
    pmul_listener *listener = &message->listener;
    size_t before = listener->size;

    if (pdu->type == PDU_DATA && !listener->is_complete &&
        assembly_find(&listener->parts, pdu->number) == NULL &&
        before + pdu->data.size - AT_BODY > settings->max_size) {
        refuse(message);
        return true;
    }

    GString *whole = listener_take(listener, pdu);
    bool is_safe = whole == NULL ||
                   settings->store(settings->context, &listener->name, octets_of_buffer(whole));

    buffer_free(whole);
    /* On a slow link it may have answered in the middle of a round, and that list is now stale. */
    listener->owes_answer |= listener->total > 0 && listener->size > before;
    if (listener->owes_answer)
        schedule_answer(message, now);
    return is_safe;
}

hearing receiver_hear(pmul_receiver *self, elem_octets datagram, elem_octets origin, int64_t now)
{
    pmul_pdu pdu;

    pdu_read(&pdu, datagram, 0);
    if (!pdu_is_sound(&pdu))
        return HEARD_UNSOUND;
    if (pdu.type != PDU_DATA && pdu.type != PDU_DISCARD && !pdu_is_address(&pdu))
        return HEARD_UNWANTED;

    uint64_t key = (uint64_t)pdu.source << 32 | pdu.message;
    incoming *message = g_tree_lookup(self->messages, &key);

    if (pdu.type == PDU_DISCARD || (lists_all(&pdu) && pdu.destinations == 0)) {
        if (message != NULL)
            forget(message, ABANDONED_BY_SENDER);
        return HEARD_TAKEN;
    }
    if (message != NULL && listener_is_contradicted(&message->listener, &pdu))
        forget(g_steal_pointer(&message), ABANDONED_FOR_REUSE);
    if (message == NULL)
        message = begin(self, key);
    if (pdu_is_address(&pdu))
        heed_addresses(message, &pdu, origin);

    bool is_wanted = !message->is_for_others && !message->is_too_large;

    if (is_wanted && !take(message, &pdu, now)) {
        /* `store` has said why, and no abandonment is told of a complete message. */
        forget(message, ABANDONED_FOR_ROOM);
        return HEARD_TAKEN;
    }
    budget_charge(&self->state, &message->entry,
                  sizeof *message + (size_t)ENTRY_ALLOCATIONS * BUDGET_OVERHEAD +
                      message->origin->allocated_len + message->listener.parts.footprint);
    budget_enforce(&self->state);
    return is_wanted ? HEARD_TAKEN : HEARD_UNWANTED;
}

int64_t receiver_next_due(const pmul_receiver *self)
{
    return self->owed.head != NULL ? ((const incoming *)self->owed.head->data)->due : INT64_MAX;
}

bool receiver_answer(pmul_receiver *self, int64_t now, GString *ack, GString *origin)
{
    if (self->owed.head == NULL || receiver_next_due(self) > now)
        return false;

    incoming *message = self->owed.head->data;

    cancel_answer(message);
    buffer_set(origin, octets_of_buffer(message->origin));
    return listener_answer(&message->listener, g_string_truncate(ack, 0), MAX_ACK_SIZE);
}
