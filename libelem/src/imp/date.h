/* The dates of RFC 759 section 3.6. */
#ifndef IMP_DATE_H
#define IMP_DATE_H

#include "base/calendar.h"

/*
 * Reads yyyy-mm-dd-hh:mm:ss,fff+hh:mm. As in the RFC's examples the seconds may be left out, and
 * then a fraction is one of a minute.
 */
bool imp_parse_date(elem_octets text, elem_time *time);

/* The same, as it was written. */
bool imp_parse_local_date(elem_octets text, calendar_time *local);

#endif
