/* Calendar times. */
#ifndef BASE_CALENDAR_H
#define BASE_CALENDAR_H

#include "base/scan.h"

#define NANOSECONDS INT64_C(1000000000)

typedef struct calendar_time {
    uint32_t year, month, day, hour, minute, second;
    uint32_t nanosecond;
    int32_t zone; /* minutes east of Greenwich */
} calendar_time;

/* False if there is no such date or time. A leap second counts as the second after it. */
bool calendar_to_time(const calendar_time *local, elem_time *time);

/* The time in UTC, brought within the years 1 to 9999. */
calendar_time calendar_from_time(elem_time time);

/* Matches the digits after a decimal mark, and gives that fraction of `unit`, at most a minute. */
bool scan_fraction(scanner *s, int64_t unit, int64_t *nanoseconds);

/* Matches "+hh:mm" or "-hh:mm". */
bool scan_zone(scanner *s, int32_t *zone);

/* Matches "yyyy-mm-dd", one of `separators`, and "hh:mm". */
bool scan_date_and_minute(scanner *s, const char *separators, calendar_time *local);

bool calendar_parse_rfc3339(elem_octets text, elem_time *time);

/* Reads such a time from 1970 on, or a number of seconds since then. */
bool calendar_parse_seconds(elem_octets text, uint64_t *seconds);

/* As "1979-03-29T19:47:30Z", with a fraction only if there is one. */
void calendar_append_rfc3339(GString *out, elem_time time);

/* Seconds, with no more decimals than they need. */
void calendar_append_seconds(GString *out, int64_t nanoseconds);

elem_time time_of_nanoseconds(int64_t nanoseconds);

/* `to` - `from`, held at the ends of the range where it would overflow. */
int64_t nanoseconds_between(int64_t from, int64_t to);

#endif
