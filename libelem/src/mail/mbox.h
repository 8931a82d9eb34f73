/*
 * Files of many messages, with a line before each: the "From " line of an mbox (RFC 4155), or the
 * "Article 12 of misc.test:" with which rn and its kin save news.
 */
#ifndef MAIL_MBOX_H
#define MAIL_MBOX_H

#include "base/text.h"

/* Which of those lines stand before a message. */
typedef struct mbox_preamble {
    size_t size; /* with any byte-order mark and empty lines */
    bool has_from;
    bool has_banner;
} mbox_preamble;

mbox_preamble mbox_preamble_of(elem_octets text);

/*
 * Finds where the second message's preamble begins, and leaves `*searched` there. Unless `text` is
 * `whole`, more may come, and the search can go on later from `*searched`, which is at first the
 * size of the first preamble. Only with `by_banner` does rn's line begin a message.
 */
bool mbox_find_next(elem_octets text, size_t *searched, bool whole, bool by_banner);

/*
 * The message that stood after `preamble`, as it was before it was saved. If that differs in more
 * than its end, it is put in `buffer`.
 */
elem_octets mbox_restore(elem_octets saved, mbox_preamble preamble, GString *buffer);

#endif
