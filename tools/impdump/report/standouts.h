/* For --report: the receivers that do worst, by the rows of the totals. */
#ifndef IMPDUMP_REPORT_STANDOUTS_H
#define IMPDUMP_REPORT_STANDOUTS_H

#include "impdump/report/record.h"

typedef enum weakness {
    WEAKNESS_REPAIRS,
    WEAKNESS_DELAY,
    WEAKNESS_UNCONFIRMED,
    WEAKNESSES
} weakness;

typedef struct standout {
    weakness kind;
    const json_t *row; /* NULL unless one receiver is worse than all the others */
    double measure;
    double next; /* that of the second worst */
} standout;

/* Repair requests a mail, seconds at the median, or mails. */
double weakness_measure(weakness kind, const json_t *receiver);

/* Such as "Slowest". */
const char *weakness_label(weakness kind);

standout standout_find(const json_t *receivers, weakness kind);

/* Such as "192.0.2.4: 0.9 requests a mail; the next has 0.3". */
void standout_append(GString *out, const standout *found);

#endif
