/* The paths of SMTP (RFC 5321 section 4.1.2, with the UTF-8 of RFC 6531), and xtext (RFC 3461). */
#ifndef MAIL_PATH_H
#define MAIL_PATH_H

#include "base/text.h"

typedef struct mail_path {
    span route;   /* "@a,@b", or empty */
    span mailbox; /* empty in the null path */
    size_t end;
    const char *fault; /* what was expected at `fault_offset`, or NULL */
    size_t fault_offset;
    const char *flaw; /* the same for `flawed`, a domain that is clear but against the grammar */
    span flawed;
} mail_path;

/* Reads the path at the start of a line. One with a fault is still read as well as it can be. */
mail_path path_read(elem_octets line);

/* Appends the decoded text. False if it has a "+" without two hexadecimal digits, or a "=". */
bool xtext_decode(GString *out, elem_octets text);

/* Whether text is xtext to the letter: graphic ASCII, with its hexadecimal digits in upper case. */
bool is_xtext(elem_octets text);

void xtext_encode(GString *out, elem_octets text);

/* Whether an octet may stand in an atom. Those of UTF-8 may. */
bool is_atom_text(uint8_t c);

/* Whether text is a domain name in ASCII. */
bool is_domain(elem_octets text);

#endif
