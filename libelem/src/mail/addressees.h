/* The envelope that a saved mail's headers give. */
#ifndef MAIL_ADDRESSEES_H
#define MAIL_ADDRESSEES_H

#include "base/octets.h"

/*
 * Each returns NULL, or for g_free why the headers give no answer. Text that is no address is such
 * a fault, unless `passed_over` is given and the headers have an address elsewhere: then the text
 * is added there in quotes, after a comma if it is not the first.
 */

/* Appends the return path in angle brackets. That of a bounce is the null path. */
char *addressees_append_sender(GString *out, elem_octets mail, GString *passed_over);

/* Adds each recipient's path to `paths`, once, as a string for g_free. */
char *addressees_find_recipients(GPtrArray *paths, elem_octets mail, GString *passed_over);

#endif
