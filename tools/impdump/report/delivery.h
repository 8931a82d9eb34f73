/* For --report: what became of the mails, in the record of the totals. */
#ifndef IMPDUMP_REPORT_DELIVERY_H
#define IMPDUMP_REPORT_DELIVERY_H

#include "delivery/totals.h"
#include "impdump/report/record.h"

/* Puts a failed mail among the few that the totals name, if it is early enough. */
void report_note_failed(json_t *totals, const json_t *mail);

/* Adds nothing if no mail has a delivery. */
void report_add_summary(json_t *totals, const delivery_summary *summary);

#endif
