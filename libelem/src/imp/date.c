#include "imp/date.h"

static bool parse(elem_octets text, calendar_time *local, elem_time *time)
{
    scanner s = {text, 0};
    int64_t unit = 60 * NANOSECONDS;
    int64_t fraction = 0;

    *local = (calendar_time){0};
    if (!scan_date_and_minute(&s, "-", local))
        return false;
    if (scan_any(&s, ":")) {
        if (!scan_digits(&s, 2, 2, &local->second))
            return false;
        unit = NANOSECONDS;
    }
    if (scan_any(&s, ",.") && !scan_fraction(&s, unit, &fraction))
        return false;
    local->second += (uint32_t)(fraction / NANOSECONDS);
    local->nanosecond = (uint32_t)(fraction % NANOSECONDS);
    return scan_zone(&s, &local->zone) && scan_done(&s) && calendar_to_time(local, time);
}

bool imp_parse_date(elem_octets text, elem_time *time)
{
    calendar_time local;

    return parse(text, &local, time);
}

bool imp_parse_local_date(elem_octets text, calendar_time *local)
{
    elem_time time;

    return parse(text, local, &time);
}
