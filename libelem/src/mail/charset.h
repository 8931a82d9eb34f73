/* Text in a MIME charset, by the labels that mailers really write. */
#ifndef MAIL_CHARSET_H
#define MAIL_CHARSET_H

#include "base/text.h"

/*
 * Appends the text in UTF-8, with U+FFFD for each octet that the charset does not have. False, with
 * nothing appended, if the label is unknown and the text is not UTF-8 already.
 */
bool charset_append_utf8(GString *out, elem_octets label, elem_octets text);

/* Whether `text` may go on from other text with this label, so that both are converted as one. */
bool charset_may_continue(elem_octets label, elem_octets text);

#endif
