/*
 * Under radio silence, nearly every transfer is finished and only waits for Acks. If the tracker
 * has a shelf, all but the latest of those sleep there, and leave a few dozen octets in memory. Any
 * PDU that may concern one wakes it, and so does its alarm, so sleeping changes no result.
 */
#ifndef PMUL_SLEEPERS_H
#define PMUL_SLEEPERS_H

#include "pmul/transfer_table.h"

/* Call it after each change to a transfer, and with `waits` false before it is freed. */
void sleepers_note(transfer *t, bool waits);

/* Puts those to sleep that have waited longest. Call it where any transfer may safely go. */
void sleepers_enforce(transfer_table *table);

/*
 * Wakes the sleepers with this Message ID, whose key is `id_key`: the one of `*source`, or all if
 * that is NULL.
 */
void sleepers_wake(transfer_table *table, uint64_t id_key, const uint32_t *source);

/* Wakes the first sleeper whose alarm is due, unless that of `next` comes before. False if none. */
bool sleepers_ring(transfer_table *table, const transfer *next);

/* Ends each, in the order in which they fell asleep. */
void sleepers_drain(transfer_table *table);

#endif
