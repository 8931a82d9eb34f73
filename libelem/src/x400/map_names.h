/* X.400's names and identifiers as text. There are no mapping tables: see the manual. */
#ifndef X400_MAP_NAMES_H
#define X400_MAP_NAMES_H

#include "x400/mapping.h"

/* An ORName as std-or, and the same with any directory name as a comment. */
void append_or_address(GString *out, ber_value name);
void append_or_name(GString *out, ber_value name);

/* Its RFC-822 attribute, or else its std-or form at the gateway's domain. */
void append_rfc822(const mapping *m, GString *out, ber_value name);

/* An ORDescriptor as a mailbox, or as an empty group if it has no address. */
void append_descriptor(const mapping *m, GString *out, ber_value descriptor);

void append_global_id(GString *out, ber_value domain);
void append_mts_id(GString *out, ber_value id);

/* An IPMIdentifier as a Message-ID. */
void append_ipm_id(GString *out, ber_value id);

/* Appends text as the left part of a Message-ID, with %XX for what cannot stand there. */
void append_id_text(GString *out, elem_octets text);

#endif
