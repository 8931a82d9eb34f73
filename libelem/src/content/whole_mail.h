/* A mail with all that it holds: its own headers, MIXER's and the military ones, and news. */
#ifndef CONTENT_WHOLE_MAIL_H
#define CONTENT_WHOLE_MAIL_H

#include "news/carried.h"

/*
 * Shows the mail at `at` in `source`, where only its envelope may stand before it. Unless it is
 * `whole`, it is not offered for export. `news` is what news_enter returned for it, or NULL.
 */
void whole_mail_show(elem_decoder *out, elem_octets source, span at, bool whole,
                     const GArray *news);

/* The same for a whole mail that nothing carries, so that its group also has any notification. */
void whole_mail_show_alone(elem_decoder *out, elem_octets mail, const GArray *news);

#endif
