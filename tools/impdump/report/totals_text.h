/* The totals of --report, told in words and tables. What needs attention comes last. */
#ifndef IMPDUMP_REPORT_TOTALS_TEXT_H
#define IMPDUMP_REPORT_TOTALS_TEXT_H

#include "impdump/report/record.h"

void tell_totals(GString *out, const json_t *totals);

#endif
