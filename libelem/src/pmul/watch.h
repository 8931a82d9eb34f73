/*
 * Watching transfers as they happen, for a tracker that tells events. Each that is not yet both
 * whole and confirmed has an alarm, set for when it would go quiet or expire.
 */
#ifndef PMUL_WATCH_H
#define PMUL_WATCH_H

#include "pmul/transfer_table.h"

/* Notes an event that the latest packet caused. `receiver` is for EVENT_ACK. */
void watch_tell(transfer *t, transfer_event_kind kind, const account_receiver *receiver);

/* Call it after each PDU of a transfer, and before freeing one. */
void watch_update(transfer *t);
void watch_end(transfer *t);

/* Yields the events that were noted. */
void watch_yield(transfer_table *table);

/* Yields the endings that are due by the tracker's clock. */
void watch_advance(transfer_table *table);

/* Compares two alarms: by their times, and then by the indexes of their transfers. */
static inline int watch_order(int64_t time, uint32_t index, int64_t other_time,
                              uint32_t other_index)
{
    if (time != other_time)
        return time < other_time ? -1 : 1;
    return (index > other_index) - (index < other_index);
}

#endif
