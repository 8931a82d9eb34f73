/* Reporting an Internet mail. */
#ifndef MAIL_MAIL_H
#define MAIL_MAIL_H

#include "report/report.h"

/* Opens the group of the mail at `at` in `source`. Only a `whole` one is offered for export. */
void mail_open(elem_decoder *out, elem_octets source, span at, bool whole);
void mail_close(elem_decoder *out, span at);

/* Reports the subject as `field`, with its encoded words decoded. `mail` lies in `source`. */
void mail_show_subject(elem_decoder *out, const elem_field *field, elem_octets source,
                       elem_octets mail);

/* A saved message without what an mbox, rn or Apple Mail puts before it, or a byte-order mark. */
elem_octets mail_without_preamble(elem_octets saved);

/* Appends the subject of a mail in quotes, shortened and escaped, for a summary. */
void mail_append_subject(GString *out, elem_octets mail);

/* Whether text begins as a mail does. */
bool mail_detect(elem_octets text);

#endif
