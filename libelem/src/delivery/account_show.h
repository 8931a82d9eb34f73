/* The fields of an account: first the delivery, then what the capture has, then each destination.
 */
#ifndef DELIVERY_ACCOUNT_SHOW_H
#define DELIVERY_ACCOUNT_SHOW_H

#include "pmul/account.h"
#include "track/tracker.h"

void account_show(const elem_tracker *tracker, const transfer_account *account);

/* Reports mule.incomplete. */
void account_show_incomplete(elem_decoder *out, const transfer_account *account);

#endif
