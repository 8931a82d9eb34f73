/* The mbox format (RFC 4155): each mail has a "From " line before it and an empty line after it. */
#ifndef MAIL_MBOX_H
#define MAIL_MBOX_H

#include "base/text.h"

/* Whether text begins with such a line, after any byte-order mark. */
bool mbox_detect(elem_octets text);

/*
 * Finds the empty line between the first mail and the second. Unless `text` is `whole`, more may
 * come, and the search can go on later from `*searched`, which is 0 at first.
 */
bool mbox_find_gap(elem_octets text, size_t *searched, bool whole, span *gap);

/* The size of the last mail without the empty line after it. */
size_t mbox_last_size(elem_octets text);

#endif
