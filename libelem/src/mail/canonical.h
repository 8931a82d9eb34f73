/* A saved mail in the form in which it is sent: with CRLF at the end of each line (RFC 2049 4). */
#ifndef MAIL_CANONICAL_H
#define MAIL_CANONICAL_H

#include "base/octets.h"

/*
 * Appends the mail. The body of a part that is labelled binary, or has a NUL, keeps its octets, and
 * with `keep_body` so does the whole body. Returns whether it takes a channel for binary data: for
 * such a part, or for too long a line.
 */
bool canonical_append(GString *out, elem_octets mail, bool keep_body);

#endif
