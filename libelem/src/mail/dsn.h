/* Delivery status notifications (RFC 3464 and RFC 6522). */
#ifndef MAIL_DSN_H
#define MAIL_DSN_H

#include "base/octets.h"

/* What a notification says about the mail that it reports on. Any may be empty. */
typedef struct dsn_subject {
    elem_octets status; /* the fields */
    elem_octets envelope_id;
    elem_octets message_id;
} dsn_subject;

/* False if the mail is no notification. */
bool dsn_read(elem_octets mail, dsn_subject *subject);

#endif
