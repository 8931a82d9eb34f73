#include "pmul/sleepers.h"

#include "pmul/watch.h"

enum {
    SLEEPER_COST = 64, /* with its share of the table, when both have just grown */
    ALARM_COST = 96,
    AWAKE_COST = 1024, /* roughly */
    FEWEST_AWAKE = 16,
    MOST_NAPS = 3 /* or each short Ack could make a long record be written again */
};

typedef struct sleeper {
    uint64_t place; /* on the shelf; 0 once it has woken */
    uint32_t source;
    uint32_t older; /* the number of the one before it in its chain, or 0 */
} sleeper;

/* It outlives a sleeper that something else wakes. */
typedef struct sleeper_alarm {
    int64_t time;
    uint32_t index; /* of the transfer */
    uint32_t number;
} sleeper_alarm;

static gint compare_alarms(gconstpointer a, gconstpointer b, gpointer unused)
{
    const sleeper_alarm *left = a;
    const sleeper_alarm *right = b;

    (void)unused;
    return watch_order(left->time, left->index, right->time, right->index);
}

static void charge(transfer_table *table, uint64_t cost)
{
    table->sleepers_cost += cost;
    table->tracker->state.used += cost;
}

static void refund(transfer_table *table, uint64_t cost)
{
    table->sleepers_cost -= cost;
    table->tracker->state.used -= cost;
}

/* Sleepers are numbered from 1. Those with one Message ID form a chain, from the latest. */
static sleeper *sleeper_at(const transfer_table *table, uint32_t number)
{
    return &g_array_index(table->sleepers, sleeper, number - 1);
}

static gpointer chain_key(uint64_t id_key)
{
    return GUINT_TO_POINTER((guint)id_key);
}

static uint32_t chain_of(const transfer_table *table, uint64_t id_key)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(table->sleeper_chains, chain_key(id_key)));
}

static bool may_sleep(const transfer *t)
{
    return t->tracker->shelf != NULL && !t->tracker->is_previewed && is_finished(t) &&
           t->parts.fragments == NULL && !t->superseded && awaits_verdict(t) &&
           t->naps < MOST_NAPS && t->entry.size <= SHELF_LARGEST &&
           account_can_be_packed(&t->account);
}

void sleepers_note(transfer *t, bool waits)
{
    if (t->drowsy.data != NULL)
        g_queue_unlink(&t->table->drowsy, &t->drowsy);
    t->drowsy.data = waits && may_sleep(t) ? t : NULL;
    if (t->drowsy.data != NULL)
        g_queue_push_tail_link(&t->table->drowsy, &t->drowsy);
}

static bool has_room(const transfer_table *table, uint32_t chain)
{
    int length = 0;

    for (; chain != 0; chain = sleeper_at(table, chain)->older)
        length++;
    return length < NAMESAKES && table->sleepers->len < UINT32_MAX &&
           table->sleepers_cost < 2 * tracker_share(table->tracker->decoder);
}

static void put_to_sleep(transfer_table *table, transfer *t)
{
    elem_tracker *tracker = table->tracker;

    if (table->sleepers == NULL) {
        table->sleepers = g_array_new(FALSE, FALSE, sizeof(sleeper));
        table->sleeper_chains = g_hash_table_new(NULL, NULL);
        table->sleeper_alarms = g_sequence_new(g_free);
    }

    sleeper added = {.source = t->account.source, .older = chain_of(table, t->id_key)};

    if (!has_room(table, added.older))
        return;

    GString *record = g_string_truncate(table->packed, 0);

    if (t->alarm != NULL) {
        sleeper_alarm alarm = {t->alarm_time, t->account.index, table->sleepers->len + 1};

        g_sequence_insert_sorted(table->sleeper_alarms, g_memdup2(&alarm, sizeof alarm),
                                 compare_alarms, NULL);
        charge(table, ALARM_COST);
    }
    transfer_unlist(t);
    append_octets(record, octets_of(t, sizeof *t));
    append_octets(record, octets_of(t->prints, t->print_count * sizeof *t->prints));
    account_pack(record, &t->account);
    added.place = tracker->shelf->put(tracker->shelf, octets_of_buffer(record));
    g_array_append_val(table->sleepers, added);
    g_hash_table_insert(table->sleeper_chains, chain_key(t->id_key),
                        GUINT_TO_POINTER(table->sleepers->len));
    charge(table, SLEEPER_COST);
    account_clear(&t->account);
    g_free(t->prints);
    g_free(t);
}

void sleepers_enforce(transfer_table *table)
{
    uint64_t awake = MAX(tracker_spare(table->tracker->decoder) / AWAKE_COST, FEWEST_AWAKE);

    while (table->drowsy.length > awake)
        put_to_sleep(table, g_steal_pointer(&g_queue_pop_head_link(&table->drowsy)->data));
}

static transfer *wake(const transfer_table *table, sleeper *asleep)
{
    shelf *store = table->tracker->shelf;
    elem_octets record = store->get(store, asleep->place);
    transfer *t = g_new(transfer, 1);

    asleep->place = 0;
    shelf_read(&record, t, sizeof *t);
    t->prints = g_new(pdu_print, t->print_count);
    shelf_read(&record, t->prints, t->print_count * sizeof *t->prints);
    account_unpack(&record, &t->account);
    transfer_list(t, true);
    return t;
}

/* The clock rings only twice for each, so only a nap that a PDU ends is counted. */
static void rouse(const transfer_table *table, sleeper *asleep, bool by_pdu)
{
    transfer *t = wake(table, asleep);

    t->naps = (uint8_t)(t->naps + by_pdu);
    transfer_charge(t);
    watch_update(t);
}

bool sleepers_ring(transfer_table *table, const transfer *next)
{
    if (table->sleepers == NULL || g_sequence_is_empty(table->sleeper_alarms))
        return false;

    GSequenceIter *first = g_sequence_get_begin_iter(table->sleeper_alarms);
    const sleeper_alarm *alarm = g_sequence_get(first);
    sleeper *asleep = sleeper_at(table, alarm->number);

    if (alarm->time > table->tracker->pass.now ||
        (next != NULL &&
         watch_order(next->alarm_time, next->account.index, alarm->time, alarm->index) < 0))
        return false;
    if (asleep->place != 0)
        rouse(table, asleep, false);
    g_sequence_remove(first);
    refund(table, ALARM_COST);
    return true;
}

void sleepers_wake(transfer_table *table, uint64_t id_key, const uint32_t *source)
{
    if (table->sleepers == NULL)
        return;

    uint32_t first = chain_of(table, id_key);
    uint32_t chain = first;

    for (uint32_t *link = &chain; *link != 0;) {
        sleeper *asleep = sleeper_at(table, *link);
        bool is_wanted = source == NULL || asleep->source == *source;

        if (is_wanted && asleep->place != 0)
            rouse(table, asleep, true);
        if (is_wanted)
            *link = asleep->older;
        else
            link = &asleep->older;
    }
    if (chain != first)
        g_hash_table_insert(table->sleeper_chains, chain_key(id_key), GUINT_TO_POINTER(chain));
}

void sleepers_drain(transfer_table *table)
{
    if (table->sleepers == NULL)
        return;
    for (uint32_t number = 1; number <= table->sleepers->len; number++) {
        transfer *t =
            sleeper_at(table, number)->place != 0 ? wake(table, sleeper_at(table, number)) : NULL;

        if (t != NULL)
            t->entry.release(&t->entry, RELEASE_AT_END);
    }
    refund(table, table->sleepers_cost);
    g_clear_pointer(&table->sleeper_alarms, g_sequence_free);
    g_clear_pointer(&table->sleepers, g_array_unref);
    g_clear_pointer(&table->sleeper_chains, g_hash_table_destroy);
}
