/* The addresses in a header such as To (RFC 5322 section 3.4). */
#ifndef MAIL_ADDRESS_H
#define MAIL_ADDRESS_H

#include "base/octets.h"

typedef enum address_form {
    ADDRESS_END,       /* of the list */
    ADDRESS_SOUND,     /* local@domain */
    ADDRESS_MISPLACED, /* the same among other words without angle brackets, or in a comment */
    ADDRESS_NO_DOMAIN, /* such as "root" or "host!user" */
    ADDRESS_NULL,      /* "<>" */
    ADDRESS_WORDS      /* a name, or other text that holds no address */
} address_form;

/*
 * Reads the entry at or after `*offset`, and moves on. `address` gets it without its display name,
 * group, comments or route; or for ADDRESS_WORDS the text as it stands.
 */
address_form address_read(elem_octets list, size_t *offset, GString *address);

/* The same for the next entry that has an address, with or without a domain. False at the end. */
bool address_next(elem_octets list, size_t *offset, GString *address);

/* The full name that goes with the first address, still quoted or encoded; or nothing. */
elem_octets address_full_name(elem_octets list);

#endif
