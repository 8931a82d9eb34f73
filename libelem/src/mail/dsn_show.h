/* The fields of a delivery status notification. */
#ifndef MAIL_DSN_SHOW_H
#define MAIL_DSN_SHOW_H

#include "report/report.h"

/*
 * Shows `mail` if it is a notification. `original_frame` has the mail that it reports on, or is 0.
 * What does not lie in `source` gets no place.
 */
void dsn_show(elem_decoder *out, elem_octets source, elem_octets mail, uint32_t original_frame);

#endif
