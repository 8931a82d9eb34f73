/* The words of a structured header, between which blanks and comments may stand (RFC 5322 3.2). */
#ifndef MAIL_TOKEN_H
#define MAIL_TOKEN_H

#include "base/scan.h"

/* The end of the quoted string, comment or domain literal at `offset`. Comments nest. */
size_t token_enclosed_end(elem_octets text, size_t offset);

/* Moves past blanks, folds and comments. Returns whether anything follows. */
bool scan_gap(scanner *s);

/* Each of these passes a gap first, whether it matches or not. */

/* Matches one character of `set`, and returns it; or 0. */
char scan_mark(scanner *s, const char *set);

/* Matches a run of anything but blanks, "(" and `stops`. It may be empty. */
elem_octets scan_token(scanner *s, const char *stops);

/* Appends a quoted string without its quotes and backslashes, or other text as it is. */
void token_append_unquoted(GString *out, elem_octets word);

#endif
