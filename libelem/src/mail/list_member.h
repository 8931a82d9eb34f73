/* The members of an address list with their names and comments (RFC 5322 section 3.4). */
#ifndef MAIL_LIST_MEMBER_H
#define MAIL_LIST_MEMBER_H

#include "base/octets.h"

/* A mailbox, or the name of a group, whose mailboxes follow it. */
typedef struct list_member {
    GString *phrase;   /* without quotes, and still with any encoded words */
    GString *comments; /* in their brackets, each with a space before it */
    GString *address;  /* without any route, and not checked; empty for a group */
} list_member;

list_member list_member_new(void);
void list_member_clear(list_member *member);

/* Reads the member at or after `*offset`, and moves on. False if there are no more. */
bool list_member_next(elem_octets list, size_t *offset, list_member *member);

#endif
