/* Entering Ack PDUs: each entry goes to the account of its transfer, or waits for that. */
#ifndef PMUL_ACKS_H
#define PMUL_ACKS_H

#include "pmul/transfer.h"

/* With `is_copy` it only finds the transfers. */
pdu_effect acks_enter(elem_tracker *tracker, const pmul_pdu *pdu, bool is_copy);

#endif
