/* Delivery status notifications (RFC 3464 and RFC 6522). */
#ifndef MAIL_DSN_H
#define MAIL_DSN_H

#include "base/octets.h"

/* Any text may be empty. That of an encoded part lies in one of the buffers, not in the mail. */
typedef struct dsn {
    elem_octets status;      /* all the fields */
    elem_octets envelope_id; /* these two name the mail that it reports on */
    elem_octets message_id;
    GString *decoded_status;
    GString *decoded_headers;
} dsn;

/* False if the mail is no notification. Call dsn_clear in either case. */
bool dsn_read(elem_octets mail, dsn *notification);
void dsn_clear(dsn *notification);

/* What a notification says of one recipient (RFC 3464 section 2.3). Any text may be empty. */
typedef struct dsn_recipient {
    elem_octets fields;
    elem_octets address;  /* the final one or else the original, without its type and brackets */
    elem_octets original; /* likewise */
    elem_octets action;   /* without any comment */
    elem_octets status;
    elem_octets diagnostic;
} dsn_recipient;

/* Reads the recipient at or after `*offset` in the status fields, and moves on. */
bool dsn_next_recipient(const dsn *notification, size_t *offset, dsn_recipient *recipient);

/* Whether the mail will never reach this recipient. A delay is no failure. */
bool dsn_has_failed(const dsn_recipient *recipient);

#endif
