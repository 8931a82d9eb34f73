/* Where a message ends that is not BER. Only the Address PDUs, the Acks and the sizes can tell. */
#ifndef PMUL_MESSAGE_END_H
#define PMUL_MESSAGE_END_H

#include "pmul/transfer_table.h"

/* A message counts as BER until its opening shows otherwise. */
message_extent message_extent_of(transfer *t);

/* Its fragments if they are all there; else a count of 0. With `last`, no more PDUs will come. */
prefix message_without_ber(transfer *t, bool last);

#endif
