#include "pmul/transfer_table.h"

#include "pmul/kept_verdicts.h"
#include "pmul/message_end.h"
#include "pmul/sleepers.h"
#include "pmul/watch.h"

/* What the archive has of a transfer. */
typedef struct record {
    uint64_t account_case;
    uint32_t index;
    uint32_t history[HISTORY];
    uint16_t print_count;
    uint16_t total_with_parity;
    bool vouched;
    pdu_print prints[];
} record;

static void init_table(void *state, elem_tracker *tracker)
{
    *(transfer_table *)state = (transfer_table){
        .by_name = g_hash_table_new(g_int64_hash, g_int64_equal),
        .by_message_id = g_hash_table_new(g_int64_hash, g_int64_equal),
        .by_case = g_hash_table_new(g_int64_hash, g_int64_equal),
        .early_acks = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, g_free),
        .alarms = g_sequence_new(NULL),
        .packed = g_string_new(NULL),
        .tracker = tracker,
        .resting.limit = tracker_spare(tracker->decoder),
    };
}

static void finish_table(void *state)
{
    budget_drain(&((transfer_table *)state)->resting);
    sleepers_drain(state);
}

static void clear_table(void *state)
{
    g_hash_table_destroy(((transfer_table *)state)->by_name);
    g_hash_table_destroy(((transfer_table *)state)->by_message_id);
    g_hash_table_destroy(((transfer_table *)state)->by_case);
    g_hash_table_destroy(((transfer_table *)state)->early_acks);
    g_sequence_free(((transfer_table *)state)->alarms);
    elem_finding_free((elem_finding *)((transfer_table *)state)->fetched);
    buffer_free(((transfer_table *)state)->packed);
}

static void advance_table(void *state)
{
    watch_advance(state);
}

static const state_class table_class = {sizeof(transfer_table), init_table, advance_table,
                                        finish_table, clear_table};

transfer_table *transfer_table_of(elem_tracker *tracker)
{
    return tracker_state(tracker, &table_class);
}

/* Records that lead from a Message ID alone to an index. */
static const char id_kind = 0;

static uint64_t key_of(const elem_tracker *tracker, uint32_t source, uint32_t message)
{
    return hash_number(tracker->decoder->seed, (uint64_t)source << 32 | message);
}

static transfer *find(elem_tracker *tracker, uint32_t source, uint32_t message)
{
    transfer_table *table = transfer_table_of(tracker);
    uint64_t key = key_of(tracker, source, message);
    transfer *t = g_hash_table_lookup(table->by_name, &key);

    if (t != NULL || table->sleepers == NULL)
        return t;
    sleepers_wake(table, key_of(tracker, 0, message), &source);
    return g_hash_table_lookup(table->by_name, &key);
}

void transfer_list(transfer *t, bool by_age)
{
    g_hash_table_replace(t->table->by_name, &t->key, t);
    t->newer = NULL;
    t->older = g_hash_table_lookup(t->table->by_message_id, &t->id_key);
    for (int passed = 0; by_age && passed < NAMESAKES && t->older != NULL &&
                         t->older->account.index > t->account.index;
         passed++) {
        t->newer = t->older;
        t->older = t->older->older;
    }
    if (t->older != NULL)
        t->older->newer = t;
    if (t->newer != NULL)
        t->newer->older = t;
    else
        g_hash_table_replace(t->table->by_message_id, &t->id_key, t);
}

static transfer *add(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                     budget_release *release)
{
    transfer *t = g_new(transfer, 1);

    *t = (transfer){
        .entry.release = release,
        .key = key_of(tracker, pdu->source, pdu->message),
        .id_key = key_of(tracker, 0, pdu->message),
        .tracker = tracker,
        .table = transfer_table_of(tracker),
        .client = client,
        .account = {.source = pdu->source,
                    .message = pdu->message,
                    .start = tracker->pass.packet.time},
    };
    transfer_list(t, false);
    return t;
}

transfer *transfer_open(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release)
{
    transfer *t = add(tracker, pdu, client, release);

    t->began_damaged = pdu->checksum == CHECKSUM_WRONG && !pdu->cut;
    t->account_case = tracker_open_case(tracker);
    t->account.index = ++t->table->count;
    t->account.outcome = OUTCOME_INCOMPLETE;
    if (tracker->is_previewed)
        g_hash_table_insert(t->table->by_case, &t->account_case, t);
    return t;
}

transfer *transfer_find(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release)
{
    transfer *t = find(tracker, pdu->source, pdu->message);
    const record *past =
        t == NULL ? archive_take(&tracker->past,
                                 past_key(&table_class, key_of(tracker, pdu->source, pdu->message)))
                  : NULL;

    if (past == NULL)
        return t;
    t = add(tracker, pdu, client, release);
    t->revived = t->addressed = true;
    t->vouched = past->vouched;
    t->total = past->total_with_parity;
    t->has_parity = t->total != 0;
    t->account_case = past->account_case;
    t->account.index = past->index;
    t->account.outcome = OUTCOME_COMPLETE;
    t->account.tally.data = t->print_count = past->print_count;
    t->prints = g_memdup2(past->prints, past->print_count * sizeof *t->prints);
    memcpy(t->history, past->history, sizeof t->history);
    return t;
}

/*
 * An Ack entry should name the message's source, but libjpmul puts its own ID there. Such an entry
 * is for the latest message with that Message ID that still waits for this node.
 */
transfer *transfer_acknowledged(elem_tracker *tracker, const pmul_pdu *pdu, const ack_entry *entry)
{
    uint64_t id_key = key_of(tracker, 0, entry->message);
    transfer *named = find(tracker, entry->source, entry->message);

    if (entry->source == pdu->source)
        sleepers_wake(transfer_table_of(tracker), id_key, NULL);

    transfer *latest = g_hash_table_lookup(transfer_table_of(tracker)->by_message_id, &id_key);
    transfer *t = entry->source == pdu->source ? latest : NULL;

    for (int tried = 0; t != NULL && tried < NAMESAKES; t = t->older, tried++) {
        if (account_awaits(&t->account, pdu->source))
            return t;
    }
    return named != NULL || entry->source != pdu->source ? named : latest;
}

uint32_t transfer_index_of(elem_tracker *tracker, uint32_t source, uint32_t message)
{
    const transfer *t = find(tracker, source, message);
    const record *past =
        archive_find(&tracker->past, past_key(&table_class, key_of(tracker, source, message)));

    if (t != NULL)
        return t->account.index;
    return past != NULL ? past->index : 0;
}

uint32_t transfer_index_acknowledged(elem_tracker *tracker, const pmul_pdu *pdu,
                                     const ack_entry *entry)
{
    const transfer *t = transfer_acknowledged(tracker, pdu, entry);
    uint32_t index =
        t != NULL ? t->account.index : transfer_index_of(tracker, entry->source, entry->message);
    const uint32_t *by_id =
        index == 0 && entry->source == pdu->source
            ? archive_find(&tracker->past, past_key(&id_kind, key_of(tracker, 0, entry->message)))
            : NULL;

    return by_id != NULL ? *by_id : index;
}

/* For a verdict that cannot be amended: whether an earlier pass has done that already. */
static bool has_all_notes(elem_tracker *tracker, uint64_t account_case)
{
    const transfer_verdict *kept = verdict_kept(tracker, account_case);

    return kept != NULL && !kept->lacks_notes;
}

bool transfer_annotate(elem_tracker *tracker, const pmul_reassembly *message, size_t size,
                       void (*append)(GString *notes, void *context), void *context)
{
    uint64_t number = message->account_case;
    transfer *t = find(tracker, message->source, message->message);
    transfer_verdict *verdict = NULL;

    if (t == NULL || t->account_case != number || t->revived)
        t = g_hash_table_lookup(transfer_table_of(tracker)->by_case, &number);
    if (t == NULL && (verdict = verdict_amend(tracker, number, 2 * size + BUDGET_OVERHEAD)) == NULL)
        return has_all_notes(tracker, number);

    GString **notes = t != NULL ? &t->account.notes : &verdict->account.notes;

    if (*notes == NULL)
        *notes = g_string_new(NULL);
    append(*notes, context);
    if (t != NULL)
        transfer_charge(t);
    return true;
}

void transfer_note_shortfall(transfer *t, uint32_t before)
{
    if (account_is_whole(&t->account))
        return;
    shortfall_clear(&t->account.shortfall);
    t->account.shortfall = assembly_shortfall(&t->parts, trust_needed(t), before,
                                              message_extent_of(t), t->account.cut);
}

static budget *budget_of(const transfer *t)
{
    return t->resting ? &t->table->resting : &t->tracker->state;
}

void transfer_charge(transfer *t)
{
    const transfer_account *account = &t->account;

    budget_remove(budget_of(t), &t->entry);
    t->resting = is_finished(t) && t->parts.fragments == NULL && t->round.first.frame == 0 &&
                 t->addressed && (account->all_acknowledged || account->awaited == 0);
    budget_charge(budget_of(t), &t->entry,
                  sizeof *t + t->parts.footprint + t->print_count * sizeof *t->prints +
                      account_footprint(account));
    sleepers_note(t, !t->resting);
}

static void unlink_message_id(const transfer *t)
{
    GHashTable *latest = t->table->by_message_id;

    if (t->older != NULL)
        t->older->newer = t->newer;
    if (t->newer != NULL)
        t->newer->older = t->older;
    else if (t->older != NULL)
        g_hash_table_replace(latest, &t->older->id_key, t->older);
    else
        g_hash_table_remove(latest, &t->id_key);
}

void transfer_supersede(transfer *t)
{
    unlink_message_id(t);
    t->superseded = true;
    sleepers_note(t, false);
    g_hash_table_insert(t->table->by_case, &t->account_case, t);
}

void transfer_unlist(transfer *t)
{
    if (!t->revived && (t->superseded || t->tracker->is_previewed))
        g_hash_table_remove(t->table->by_case, &t->account_case);
    if (!t->superseded) {
        g_hash_table_remove(t->table->by_name, &t->key);
        unlink_message_id(t);
    }
    watch_end(t);
    sleepers_note(t, false);
    budget_remove(budget_of(t), &t->entry);
}

void transfer_retire(transfer *t)
{
    elem_tracker *tracker = t->tracker;
    size_t prints = t->print_count * sizeof *t->prints;

    if (is_finished(t) && !t->superseded) {
        record *past =
            archive_add(&tracker->past, past_key(&table_class, t->key), sizeof *past + prints);

        *past = (record){.account_case = t->account_case,
                         .index = t->account.index,
                         .print_count = (uint16_t)t->print_count,
                         .total_with_parity = t->has_parity ? t->total : 0,
                         .vouched = t->vouched};
        memcpy(past->history, t->history, sizeof past->history);
        memcpy(past->prints, t->prints, prints);
        if (t->acked_by_id)
            *(uint32_t *)archive_add(&tracker->past, past_key(&id_kind, t->id_key),
                                     sizeof(uint32_t)) = t->account.index;
    }
    transfer_unlist(t);
    assembly_clear(&t->parts);
    g_free(t->preview);
    g_free(t->prints);
    g_free(t);
}
