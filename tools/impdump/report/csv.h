/* --report -T csv: a row for each mail and destination, transaction, and article and newsgroup. */
#ifndef IMPDUMP_REPORT_CSV_H
#define IMPDUMP_REPORT_CSV_H

#include "impdump/print/table.h"
#include "impdump/report/record.h"

void report_csv_begin(const table_style *style);
void report_csv_add(const table_style *style, const json_t *record);

#endif
