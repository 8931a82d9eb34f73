/* The addresses in a header such as To (RFC 5322 section 3.4). */
#ifndef MAIL_ADDRESS_H
#define MAIL_ADDRESS_H

#include "base/octets.h"

/*
 * Puts the next address at or after `*offset` in `address`, without its display name, group,
 * comments or route. False if there are no more.
 */
bool address_next(elem_octets list, size_t *offset, GString *address);

/* The full name in "Name <address>" or "address (Name)", still quoted or encoded; or nothing. */
elem_octets address_full_name(elem_octets mailbox);

#endif
