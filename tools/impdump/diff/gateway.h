/* --diff on X.400 and the mail that a gateway made of it: where that departs from RFC 2156. */
#ifndef IMPDUMP_DIFF_GATEWAY_H
#define IMPDUMP_DIFF_GATEWAY_H

#include "report/report.h"

/* `mail` may also be an SMTP transaction or a MULE payload. Returns the exit status. */
int diff_gateway(elem_decoder *decoder, const char *p1_name, elem_octets p1, const char *mail_name,
                 elem_octets mail);

#endif
