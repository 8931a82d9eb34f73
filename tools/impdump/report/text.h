/* The records of --report, told in words. */
#ifndef IMPDUMP_REPORT_TEXT_H
#define IMPDUMP_REPORT_TEXT_H

#include "impdump/report/record.h"

void report_tell(GString *out, const json_t *record);

#endif
