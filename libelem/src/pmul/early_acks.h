/*
 * Acks that come before any PDU of their message, as when two captures with different clocks were
 * merged. Each waits for its message, and its case asks which transfer that is.
 */
#ifndef PMUL_EARLY_ACKS_H
#define PMUL_EARLY_ACKS_H

#include "pmul/transfer_table.h"

/* Keeps an entry of the latest packet's Ack. Returns its case. */
uint64_t early_acks_keep(transfer_table *table, const pmul_pdu *pdu, const ack_entry *entry);

/* Enters those that are for this transfer in its account. */
void early_acks_claim(transfer *t);

/* The index of the transfer that such a case proved to be for, or 0. */
uint32_t early_ack_index(const elem_tracker *tracker, uint64_t ack_case);

/* Shows it if it proved to be for none. */
void early_ack_show(const elem_tracker *tracker, uint64_t ack_case);

#endif
