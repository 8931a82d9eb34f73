/* Apple Mail's .emlx: a line with the size of a mail, the mail, and a property list. */
#ifndef MAIL_EMLX_H
#define MAIL_EMLX_H

#include "base/text.h"

/* The size of that first line, or 0 if `text` does not begin so. */
size_t emlx_preamble_size(elem_octets text);

/* The mail in a whole file. `*missing` is how many of its octets the file lacks. */
elem_octets emlx_mail(elem_octets file, uint64_t *missing);

#endif
