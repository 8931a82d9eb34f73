/* The mail that answers a sendsys control message (RFC 1036 section 3.5). */
#ifndef NEWS_SYS_H
#define NEWS_SYS_H

#include "report/report.h"

bool sys_detect(elem_octets mail);

/* Shows such a mail, which lies in `source`. */
void sys_show(elem_decoder *out, elem_octets source, elem_octets mail);

#endif
