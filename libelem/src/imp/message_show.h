/* The meaning of a message, checked against RFC 759 sections 3.4, 3.6 and 7.2 to 7.7. */
#ifndef IMP_MESSAGE_SHOW_H
#define IMP_MESSAGE_SHOW_H

#include "imp/transaction.h"

/*
 * Opens the group of the message at `member` and shows its meaning; the caller closes the group.
 * Returns false, with nothing open, if it is no message. `link` may be NULL.
 */
bool message_show_open(imp_bag *bag, imp_value member, const place *where, const imp_link *link);

extern const char *const imp_service_names[];

#endif
