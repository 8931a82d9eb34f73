#include "pmul/kept_verdicts.h"

static size_t footprint(const transfer_verdict *verdict)
{
    return sizeof *verdict + account_footprint(&verdict->account);
}

static bool shelve(const transfer_table *table, uint64_t account_case,
                   const transfer_verdict *verdict)
{
    if (!tracker_can_shelve(table->tracker) || footprint(verdict) > SHELF_LARGEST ||
        !account_can_be_packed(&verdict->account))
        return false;
    account_pack(buffer_set(table->packed, octets_of(verdict, sizeof *verdict)), &verdict->account);
    return tracker_shelve(table->tracker, account_case, octets_of_buffer(table->packed));
}

elem_finding *verdict_unpack(elem_octets record)
{
    transfer_verdict *verdict = g_new(transfer_verdict, 1);

    shelf_read(&record, verdict, sizeof *verdict);
    account_unpack(&record, &verdict->account);
    return &verdict->finding;
}

void verdict_keep(transfer_table *table, uint64_t account_case, transfer_verdict *verdict)
{
    if (shelve(table, account_case, verdict))
        elem_finding_free(&verdict->finding);
    else
        tracker_settle(account_case, &verdict->finding, footprint(verdict), true);
}

const transfer_verdict *verdict_kept(elem_tracker *tracker, uint64_t account_case)
{
    const transfer_verdict *in_memory = tracker_verdict(tracker, account_case);

    if (in_memory != NULL || !tracker_has_shelved(tracker, account_case))
        return in_memory;

    transfer_table *table = transfer_table_of(tracker);

    if (table->fetched_case != account_case) {
        elem_finding_free((elem_finding *)table->fetched);
        table->fetched = (transfer_verdict *)tracker_shelved(tracker, account_case);
        table->fetched_case = account_case;
    }
    return table->fetched;
}

/* A verdict can grow only in memory. */
static void bring_back(elem_tracker *tracker, uint64_t account_case)
{
    transfer_table *table = transfer_table_of(tracker);
    transfer_verdict *verdict = (transfer_verdict *)tracker_shelved(tracker, account_case);

    table->fetched_case = 0;
    if (verdict == NULL || tracker_keep(account_case, &verdict->finding, footprint(verdict)))
        return;
    if (!verdict->lacks_notes) {
        verdict->lacks_notes = true;
        shelve(table, account_case, verdict);
    }
    elem_finding_free(&verdict->finding);
}

transfer_verdict *verdict_amend(elem_tracker *tracker, uint64_t account_case, size_t size)
{
    if (tracker_can_shelve(tracker) && tracker_verdict(tracker, account_case) == NULL)
        bring_back(tracker, account_case);

    transfer_verdict *verdict = tracker_amend(tracker, account_case, size);
    transfer_verdict *without_room =
        verdict == NULL ? tracker_amend(tracker, account_case, 0) : NULL;

    if (without_room != NULL)
        without_room->lacks_notes = true;
    return verdict;
}
