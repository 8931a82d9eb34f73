/* X.400's names and identifiers as text (RFC 2156 sections 4.3.5, 4.5 and 4.7). */
#ifndef X400_MAP_NAMES_H
#define X400_MAP_NAMES_H

#include "x400/mapping.h"

/* An ORName as std-or, and the same with any directory name as a comment. */
void append_or_address(GString *out, ber_value name);
void append_or_name(GString *out, ber_value name);

/* Its Internet address as SMTP has it, without the brackets. */
void append_rfc822(mapping *m, GString *out, ber_value name);

/* The same as a header has it, with any directory name as a comment. */
void append_mailbox(mapping *m, GString *out, ber_value name);

/* An ORDescriptor as a mailbox, or as an empty group if it has no address. `comments` follow it. */
void append_descriptor(mapping *m, GString *out, ber_value descriptor, const char *comments);

void append_global_id(GString *out, ber_value domain);
void append_mts_id(GString *out, ber_value id);

/* An IPMIdentifier as a Message-ID. `user` may be absent. */
void append_message_id(GString *out, ber_value user, ber_value local);
void append_ipm_id(GString *out, ber_value id);

/* The same for In-Reply-To and References, where one that has no user may be a phrase. */
void append_ipm_reference(GString *out, ber_value id);

/* Appends text as the left part of a Message-ID, with %XX for what cannot stand there. */
void append_id_text(GString *out, elem_octets text);

#endif
