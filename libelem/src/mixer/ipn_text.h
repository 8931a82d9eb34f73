/* The text that a gateway makes of a receipt or non-receipt notification (RFC 2156 5.3.5). */
#ifndef MIXER_IPN_TEXT_H
#define MIXER_IPN_TEXT_H

#include "report/report.h"

/* Shows nothing unless `text`, which lies in `source`, is such a text. */
void ipn_text_show(elem_decoder *out, elem_octets source, elem_octets text);

#endif
