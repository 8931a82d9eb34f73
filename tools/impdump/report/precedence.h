/* For --report: the military precedence of each mail, and the mails that went below their rank. */
#ifndef IMPDUMP_REPORT_PRECEDENCE_H
#define IMPDUMP_REPORT_PRECEDENCE_H

#include "impdump/report/record.h"

GArray *report_ranks_new(void);

/* Adds the names of its precedences to a mail's record, and notes how the mail was ranked. */
void report_note_precedence(GArray *ranks, json_t *mail);

/* Adds "precedence_inversions" to the totals, if there are any. */
void report_add_inversions(json_t *totals, GArray *ranks);

#endif
