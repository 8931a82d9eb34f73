#include "pmul/early_acks.h"

#include "base/calendar.h"
#include "pmul/fields.h"
#include "pmul/watch.h"

enum {
    MOST_WAITING = 1000 /* with one Message ID */
};

/* What became of an entry. */
typedef struct ack_verdict {
    elem_finding finding;
    uint32_t index; /* 0 if its message never came */
    uint32_t node;
    uint32_t source;
    uint32_t message;
    bool complete;
} ack_verdict;

/* The entries with one Message ID, oldest first. */
typedef struct namesakes {
    uint64_t key;
    GQueue entries;
} namesakes;

typedef struct early_ack {
    budget_entry entry;
    GList link;
    namesakes *among;
    transfer_table *table;
    uint64_t ack_case;
    elem_packet packet;
    uint32_t node;
    ack_entry at;
    uint8_t octets[];
} early_ack;

static uint64_t key_of(const transfer_table *table, uint32_t message)
{
    return hash_number(table->tracker->decoder->seed, message);
}

static pmul_pdu pdu_of(const early_ack *ack)
{
    return (pmul_pdu){.data = octets_of(ack->octets, ack->at.at.length), .source = ack->node};
}

static void report_unmatched(const elem_finding *finding, elem_octets fed)
{
    const ack_verdict *self = (const ack_verdict *)finding;
    elem_decoder *out = finding->tracker->decoder;
    GString *text = report_buffer(out);

    (void)fed;
    text_append_uint(g_string_append(text, "message "), self->message);
    text_append_ipv4(g_string_append(text, ", from "), self->node);
    report_open(out, &pmul_unmatched, NOWHERE, text->str);
    report_number(out, &pmul_unmatched_node, NOWHERE, self->node);
    report_number(out, &pmul_unmatched_source, NOWHERE, self->source);
    report_number(out, &pmul_unmatched_message, NOWHERE, self->message);
    report_number(out, &pmul_unmatched_complete, NOWHERE, self->complete);
    report_close(out, &pmul_unmatched, NOWHERE);
}

/* Gives the verdict, and frees the entry. */
static void settle(early_ack *ack, uint32_t index)
{
    static const finding_class class = {.report = report_unmatched};
    transfer_table *table = ack->table;
    ack_verdict *verdict = finding_new(table->tracker, &class, sizeof *verdict, &ack->packet);
    pmul_pdu pdu = pdu_of(ack);

    verdict->index = index;
    verdict->node = ack->node;
    verdict->source = ack->at.source;
    verdict->message = ack->at.message;
    verdict->complete = !pdu_next_request(&pdu, &ack->at, &(ack_request){.at = NOWHERE});
    table->unmatched_acks += index == 0;
    tracker_settle(ack->ack_case, &verdict->finding, sizeof *verdict, index == 0);
    budget_remove(&table->resting, &ack->entry);
    g_queue_unlink(&ack->among->entries, &ack->link);
    if (ack->among->entries.length == 0)
        g_hash_table_remove(table->early_acks, &ack->among->key);
    g_free(ack);
}

static void release(budget_entry *entry, release_reason reason)
{
    (void)reason;
    settle((early_ack *)entry, 0);
}

uint64_t early_acks_keep(transfer_table *table, const pmul_pdu *pdu, const ack_entry *entry)
{
    uint64_t key = key_of(table, entry->message);
    namesakes *among = g_hash_table_lookup(table->early_acks, &key);
    early_ack *ack = g_malloc(sizeof *ack + entry->at.length);

    if (among == NULL) {
        among = g_new0(namesakes, 1);
        among->key = key;
        g_hash_table_insert(table->early_acks, &among->key, among);
    }
    *ack = (early_ack){
        .entry.release = release,
        .link.data = ack,
        .among = among,
        .table = table,
        .ack_case = tracker_open_case(table->tracker),
        .packet = table->tracker->pass.packet,
        .node = pdu->source,
        .at = {{0, entry->at.length}, entry->source, entry->message},
    };
    memcpy(ack->octets, pdu->data.data + entry->at.offset, entry->at.length);
    g_queue_push_tail_link(&among->entries, &ack->link);
    budget_charge(&table->resting, &ack->entry, sizeof *ack + entry->at.length + sizeof *among);
    if (among->entries.length > MOST_WAITING)
        settle(among->entries.head->data, 0);
    return ack->ack_case;
}

/* An Ack from long before is for an earlier message with the same ID. See also
 * transfer_acknowledged. */
static bool is_for(const early_ack *ack, const transfer *t)
{
    int64_t lead = nanoseconds_between(ack->packet.time, t->account.start);

    return lead < t->tracker->decoder->quiet_time * NANOSECONDS &&
           (ack->at.source == t->account.source ||
            (ack->at.source == ack->node && account_awaits(&t->account, ack->node)));
}

void early_acks_claim(transfer *t)
{
    uint64_t key = key_of(t->table, t->account.message);
    const namesakes *among = g_hash_table_lookup(t->table->early_acks, &key);

    for (GList *link = among != NULL ? among->entries.head : NULL, *next; link != NULL;
         link = next) {
        early_ack *ack = link->data;
        pmul_pdu pdu = pdu_of(ack);

        next = link->next;
        if (!is_for(ack, t))
            continue;

        const account_receiver *news = account_add_ack(&t->account, &pdu, &ack->at, &ack->packet);

        if (news != NULL)
            watch_tell(t, EVENT_ACK, news);
        settle(ack, t->account.index);
    }
}

uint32_t early_ack_index(const elem_tracker *tracker, uint64_t ack_case)
{
    const ack_verdict *verdict = tracker_verdict(tracker, ack_case);

    return verdict != NULL ? verdict->index : 0;
}

void early_ack_show(const elem_tracker *tracker, uint64_t ack_case)
{
    const ack_verdict *verdict = tracker_verdict(tracker, ack_case);

    if (verdict != NULL && verdict->index == 0 && tracker->postponed == NULL)
        report_unmatched(&verdict->finding, NO_OCTETS);
}
