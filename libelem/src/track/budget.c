#include "track/budget.h"

void budget_remove(budget *state, budget_entry *entry)
{
    if (entry->size == 0)
        return;
    g_queue_unlink(&state->entries, &entry->link);
    state->used -= entry->size;
    entry->size = 0;
}

void budget_charge(budget *state, budget_entry *entry, size_t size)
{
    budget_remove(state, entry);
    entry->size = size + BUDGET_OVERHEAD;
    entry->link.data = entry;
    state->used += entry->size;
    g_queue_push_tail_link(&state->entries, &entry->link);
}

static void release_oldest(budget *state, release_reason reason)
{
    budget_entry *oldest = state->entries.head->data;

    budget_remove(state, oldest);
    oldest->release(oldest, reason);
}

void budget_enforce(budget *state)
{
    while (state->used > state->limit)
        release_oldest(state, RELEASE_FOR_ROOM);
}

void budget_drain(budget *state)
{
    while (state->entries.head != NULL)
        release_oldest(state, RELEASE_AT_END);
}
