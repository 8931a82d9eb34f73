/* Reporting an Internet mail. */
#ifndef MAIL_MAIL_H
#define MAIL_MAIL_H

#include "base/report.h"

/* Shows the mail at `at` in `source`. Unless it is `whole`, it is not offered for export. */
void mail_show(elem_decoder *out, elem_octets source, span at, bool whole);

/* Appends the subject of a mail in quotes, shortened and escaped, for a summary. */
void mail_append_subject(GString *out, elem_octets mail);

/* Whether text begins as a mail does. */
bool mail_detect(elem_octets text);

#endif
