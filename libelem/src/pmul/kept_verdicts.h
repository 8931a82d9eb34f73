/* The verdicts on transfers that are kept as hindsight: on the tracker's shelf, or in memory. */
#ifndef PMUL_KEPT_VERDICTS_H
#define PMUL_KEPT_VERDICTS_H

#include "pmul/transfer_table.h"

/* Takes the verdict. If it cannot be kept, it becomes a late finding. */
void verdict_keep(transfer_table *table, uint64_t account_case, transfer_verdict *verdict);

/* The `unpack` of a verdict's class. */
elem_finding *verdict_unpack(elem_octets record);

/* The verdict, until the next call; or NULL. */
const transfer_verdict *verdict_kept(elem_tracker *tracker, uint64_t account_case);

/*
 * As tracker_amend. Where there is no room, the verdict is marked as lacking notes, so that a later
 * pass knows.
 */
transfer_verdict *verdict_amend(elem_tracker *tracker, uint64_t account_case, size_t size);

#endif
