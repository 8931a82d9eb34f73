/* Dates in headers (RFC 5322 sections 3.3 and 4.3), and the older forms of RFC 1036 2.1.2. */
#ifndef MAIL_DATE_H
#define MAIL_DATE_H

#include "base/calendar.h"

typedef enum date_form {
    DATE_UNREADABLE,
    DATE_SOUND,
    DATE_CTIME,       /* the month stands before the day; without a zone it is taken as UTC */
    DATE_NO_ZONE,     /* or an unknown one, so it is taken as UTC */
    DATE_NONSTANDARD, /* it is clear, though no standard has this form or this zone */
    DATE_NONSTANDARD_NO_ZONE
} date_form;

/* A year of two digits is from 1950 to 2049. */
date_form date_read(elem_octets text, elem_time *time);

/* The same, and also as it was written, in its own zone. */
date_form date_read_local(elem_octets text, calendar_time *local, elem_time *time);

/* As date_read, and also the forms that archives have, such as "1996/02/14" and "GMT+2". */
date_form date_read_loosely(elem_octets text, elem_time *time);

/* What those share. NULL ends each list. */
extern const char *const date_months[];
extern const char *const date_weekdays[];
uint32_t date_full_year(uint32_t year, size_t digits);
int date_half_day(elem_octets word); /* 0 for AM, 1 for PM, otherwise -1 */

/* As "Thu, 30 May 1991 18:20:27 +0100". The date must exist. */
void date_append(GString *out, const calendar_time *local);

#endif
