/*
 * Moving the numbers by which a server knows a repeat. Equal numbers stay equal, and one at the
 * edge of a range stays, since a mutator has put it there.
 */
#ifndef IMPFUZZ_SERVER_RENUMBER_H
#define IMPFUZZ_SERVER_RENUMBER_H

#include "base/octets.h"

/* Each TRANSACTION, however damaged the bags are. */
void renumber_bags(GString *bags, uint32_t serial);

/* The Message ID, and an expiry that has passed since a capture was made. A bad checksum stays bad.
 */
void renumber_pdu(GString *pdu, uint32_t serial);

#endif
