#include "pmul/acks.h"

#include "pmul/early_acks.h"
#include "pmul/watch.h"

static void add_index(pdu_effect *effect, uint32_t index, hash_set *added)
{
    if (index == 0 || !hash_set_add(added, index))
        return;
    if (effect->index == 0) {
        effect->index = index;
        return;
    }
    if (effect->more_indexes == NULL)
        effect->more_indexes = g_array_new(FALSE, FALSE, sizeof index);
    g_array_append_val(effect->more_indexes, index);
}

static void enter_entry(transfer *t, const pmul_pdu *pdu, const ack_entry *entry)
{
    const elem_packet *packet = &t->tracker->pass.packet;
    const account_receiver *news = account_add_ack(&t->account, pdu, entry, packet);

    t->acked_by_id |= entry->source != t->account.source;
    t->account.last_seen = MAX(t->account.last_seen, packet->time);
    if (news != NULL)
        watch_tell(t, EVENT_ACK, news);
    transfer_charge(t);
    watch_update(t);
}

static void keep_entry(transfer_table *table, const pmul_pdu *pdu, const ack_entry *entry,
                       pdu_effect *effect)
{
    if (pdu->fault != NULL ||
        (pdu->checksum == CHECKSUM_WRONG && !pdu->cut && table->good_checksum))
        return;

    uint64_t ack_case = early_acks_keep(table, pdu, entry);

    if (effect->early_cases == NULL)
        effect->early_cases = g_array_new(FALSE, FALSE, sizeof ack_case);
    g_array_append_val(effect->early_cases, ack_case);
}

pdu_effect acks_enter(elem_tracker *tracker, const pmul_pdu *pdu, bool is_copy)
{
    pdu_effect effect = {0};
    hash_set added;

    hash_set_init(&added);
    for (ack_entry entry = {0}; pdu_next_ack(pdu, &entry);) {
        transfer *t = is_copy ? NULL : transfer_acknowledged(tracker, pdu, &entry);
        uint32_t index =
            t != NULL ? t->account.index : transfer_index_acknowledged(tracker, pdu, &entry);

        add_index(&effect, index, &added);
        if (t != NULL && is_believed(t, pdu)) {
            enter_entry(t, pdu, &entry);
            effect.account_case = t->account_case;
        } else if (index == 0 && !is_copy) {
            keep_entry(transfer_table_of(tracker), pdu, &entry, &effect);
        }
    }
    hash_set_clear(&added);
    return effect;
}
