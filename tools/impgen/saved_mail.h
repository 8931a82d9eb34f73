/* Mails and articles as people save them, and the flags that end up in their lines. */
#ifndef IMPGEN_SAVED_MAIL_H
#define IMPGEN_SAVED_MAIL_H

#include "base/octets.h"

/* A file's text without a byte-order mark or an mbox "From " line. Exits if it cannot be read. */
GString *saved_mail_load(const char *path);

/* The payload of what was read from `path`, if that is a mail; otherwise NULL. Exits if it gives no
 * envelope. */
GString *saved_mail_as_payload(const char *path, elem_octets saved);

/* Exits if the value of an option, which may be NULL, has a line end. */
void require_one_line(const char *option, const char *text);

#endif
