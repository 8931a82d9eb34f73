/* Addresses, people's names and Message-IDs in X.400 (RFC 2156 sections 3.5, 4.6 and 4.7). */
#ifndef GATEWAY_NAMES_H
#define GATEWAY_NAMES_H

#include "gateway/conversion.h"

/* Writes the O/R name for "local@domain". Returns NULL, or why it has none and writes none. */
const char *put_address(conversion *c, GString *out, int tag, elem_octets address,
                        address_role role);

/* The same for the first mailbox in a header. */
bool put_mailbox(conversion *c, GString *out, int tag, elem_octets list);

/* The same for "rfc822; ..." or "x400; ...", as ORCPT and a notification have them. */
bool put_typed_address(conversion *c, GString *out, int tag, elem_octets text);

/* Writes a header's text in T.61, in at most `most` octets. `what` names it in a remark. */
void put_teletex(conversion *c, GString *out, elem_octets value, size_t most, const char *what);

typedef enum list_kind {
    LIST_OF_PEOPLE,     /* descriptors, each with an address */
    LIST_OF_RECIPIENTS, /* specifiers, where a group is a name without one */
    LIST_OF_IDS,        /* Message-IDs, as IPM identifiers */
    LIST_OF_REFERENCES  /* the same, with phrases among them */
} list_kind;

/* Writes the members of a header's list, and counts them. If one has no form, it writes none. */
size_t put_list(conversion *c, GString *out, elem_octets list, list_kind kind);

void put_new_ipm_id(conversion *c, GString *out);

/* Writes the domain of an address, or the gateway's own if that is NULL or has none. */
void put_domain(const conversion *c, GString *out, const or_address *address);

/* Writes the MTS identifier for a Message-ID, or a new one if that is none. */
void put_mts_id(conversion *c, GString *out, elem_octets message_id);

/* Reads a domain such as /PRMD=a/ADMD=b/C=c/. NULL if the text is none. */
or_address *domain_read(elem_octets text);

#endif
